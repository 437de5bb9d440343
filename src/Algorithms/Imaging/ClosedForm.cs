namespace ClusterOpt.Algorithms.Imaging;

/// <summary>The digital solution by alternating least squares, then Theorem 1 of Rajamäki et al.: four analog images for each.</summary>
internal sealed class ClosedForm : ImagingMethod
{
    private const int MostHalfSteps = 10_000,
        Patience = 200;

    internal override int Step => 4;

    /// <summary>Any w is (‖w‖∞/2)·(e^jφ₊ + e^jφ₋), with φ± = ∠w ± acos(|w|/‖w‖∞).</summary>
    public static (double Gain, double[] Phases)[] Halves(Complex[] weights)
    {
        var largest = Math.Max(weights.Max(Complex.Abs), double.Epsilon);
        return
        [
            .. ((int[])[1, -1]).Select(sign =>
                (largest / 2, weights.Select(w => w.Phase + sign * Math.Acos(Math.Min(w.Magnitude / largest, 1))).ToArray())
            ),
        ];
    }

    /// <summary>The four images whose sum is w_rx·w_txᵀ, each with its transmitters' phases and then its receivers'.</summary>
    public static IEnumerable<(double Gain, double[] Phases)> Analog(Complex[] transmit, Complex[] receive) =>
        Halves(receive).SelectMany(rx => Halves(transmit).Select(tx => (tx.Gain * rx.Gain, (double[])[.. tx.Phases, .. rx.Phases])));

    internal override double[] Phases(PsfModel model, double tolerance, RandomStream random)
    {
        var (job, digital) = (model.Job, PsfModel.Create(model.Job, model.Images / Step));
        Alternate(digital, tolerance, random);
        var images = Enumerable
            .Range(0, digital.Images)
            .SelectMany(q =>
            {
                Complex[] weights =
                [
                    .. Enumerable.Range(q * job.Shifters, job.Shifters).Select(k => new Complex(digital.Re[k], digital.Im[k])),
                ];
                return Analog(weights[..job.Transmit.Length], weights[job.Transmit.Length..])
                    .Select(image => (Gain: image.Gain * digital.Gains[q], image.Phases));
            })
            .ToArray();
        foreach (var (q, image) in images.Index())
            model.Gains[q] = image.Gain;
        return [.. images.SelectMany(image => image.Phases)];
    }

    private static void Alternate(PsfModel model, double tolerance, RandomStream random)
    {
        for (var k = 0; k < model.Count; k++)
            (model.Re[k], model.Im[k]) = (random.Normal(), random.Normal());
        Side[] sides = [new(model, receiving: false), new(model, receiving: true)];
        var earlier = double.PositiveInfinity;
        for (
            var step = 0;
            model.Fit() is var squared && squared > Scalars.Square(0.99 * tolerance * model.Job.Norm) && step < MostHalfSteps;
            step++
        )
        {
            if (step % Patience == 0 && squared > 0.95 * earlier)
                break;
            earlier = step % Patience == 0 ? squared : earlier;
            sides[step % 2].Solve();
        }
    }

    /// <summary>With the other side held, the function is linear in this side's weights.</summary>
    private sealed class Side
    {
        private readonly PsfModel _model;
        private readonly bool _receiving;
        private readonly int _first,
            _elements;
        private readonly Dense<double> _matrix,
            _normal;

        public Side(PsfModel model, bool receiving)
        {
            (_model, _receiving) = (model, receiving);
            (_first, _elements) = receiving ? (model.Job.Transmit.Length, model.Job.Receive.Length) : (0, model.Job.Transmit.Length);
            _matrix = new Dense<double>(2 * model.Job.Psf.Values.Length, 2 * model.Images * _elements);
            _normal = new Dense<double>(_matrix.Columns, _matrix.Columns);
        }

        /// <summary>Solves for the change that removes the residual, so the small ridge biases nothing.</summary>
        public void Solve()
        {
            var (steering, unknowns) = (_model.Job.Steering, _matrix.Columns / 2);
            var (change, row) = (new double[_matrix.Columns], new Complex[unknowns]);
            for (var v = 0; v < _matrix.Rows / 2; v++)
            {
                for (var k = 0; k < unknowns; k++)
                {
                    var (q, element) = (k / _elements, _first + k % _elements);
                    row[k] =
                        _model.Gains[q]
                        * _model.Beam(q, !_receiving, v)
                        * new Complex(steering[2 * element, v], steering[2 * element + 1, v]);
                }
                Vectors.WriteComplexRow(_matrix, 2 * v, 0, unknowns, row);
                Vectors.AddScaled(change.AsSpan(), _model.ResidualAt(v).Real, _matrix.Row(2 * v));
                Vectors.AddScaled(change.AsSpan(), _model.ResidualAt(v).Imaginary, _matrix.Row(2 * v + 1));
            }
            Products.LowerGram(_matrix, _normal);
            var ridge = 1e-12 * Enumerable.Range(0, _normal.Rows).Max(i => _normal[i, i]);
            for (var i = 0; i < _normal.Rows; i++)
                _normal[i, i] += ridge;
            if (!Cholesky.Factor(_normal))
                return;
            Cholesky.Solve(_normal, change);
            for (var k = 0; k < unknowns; k++)
            {
                var at = k / _elements * _model.Job.Shifters + _first + k % _elements;
                (_model.Re[at], _model.Im[at]) = (_model.Re[at] + change[k], _model.Im[at] + change[unknowns + k]);
            }
        }
    }
}
