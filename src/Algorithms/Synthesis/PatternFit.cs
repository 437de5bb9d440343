namespace ClusterOpt.Algorithms.Synthesis;

/// <summary>
/// The NMSE of so many elements as a sum of squares, with a penalty on their spacing and perhaps on their sidelobes. The
/// variables come in blocks: Re w, Im w if the reference is complex, x, and y unless it is a line. For one thread.
/// </summary>
internal sealed class PatternFit(SynthesisJob job, int count) : ILeastSquares
{
    private const double Ridge = 1e-12,
        SpacingMargin = 1e-4;

    private readonly int _parts = job.IsComplex ? 2 : 1,
        _axes = job.IsLine ? 1 : 2;
    private readonly Overlaps _toReference = job.Fitted.Overlaps(job.Reference.Positions);
    private readonly double[][] _referenceWeights =
    [
        [.. job.Reference.Weights.Select(w => w.Real)],
        [.. job.Reference.Weights.Select(w => w.Imaginary)],
    ];
    private readonly Dense<double> _gram = new(count, count);
    private readonly SpacingPenalty _crowding = new(job.Spacing, count);

    private double _misfit = 1,
        _stiffness = double.PositiveInfinity;

    /// <summary>
    /// The spacing penalty's weight as a multiple of the NMSE, which it follows down: a fixed weight would soon outweigh the
    /// misfit and lock touching elements together. Zero turns the penalty and the bounds off.
    /// </summary>
    public double Firmness { get; init; }

    /// <summary>While there is a hinge, the weights are free variables; otherwise they are solved out.</summary>
    public SidelobeHinge? Hinge { get; set; }

    public int LinearCount => _parts * count;

    public double[] Pack(Layout layout) =>
        [
            .. layout.Weights.Select(w => w.Real),
            .. job.IsComplex ? layout.Weights.Select(w => w.Imaginary) : [],
            .. Coordinates.Pack(layout.Positions)[..(_axes * count)],
        ];

    public Layout Unpack(double[] x) => new(Positions(x), [.. Enumerable.Range(0, count).Select(k => Weight(x, k))]);

    public double Settle(double[] x)
    {
        var positions = Array.ConvertAll(Positions(x), job.Spacing.Aperture.Nearest);
        Coordinates.Pack(positions).AsSpan(0, _axes * count).CopyTo(x.AsSpan(LinearCount));
        var (among, adjoints) = (job.Fitted.Overlaps(positions), new double[LinearCount]);
        for (var k = 0; k < count; k++)
        {
            among.MoveTo(positions[k]);
            among.Value.CopyTo(_gram.Row(k));
            _gram[k, k] += Ridge;
            _toReference.MoveTo(positions[k]);
            for (var part = 0; part < _parts; part++)
                adjoints[part * count + k] = Vectors.Dot(_toReference.Value, _referenceWeights[part]);
        }
        var energy = Hinge is null ? SolveWeights(x, adjoints) : FreeEnergy(x);
        _misfit = 1 + (energy - 2 * Vectors.Dot<double>(adjoints, x)) / job.Fitted.Energy;
        if (double.IsNaN(_misfit))
            return _misfit;
        if (double.IsInfinity(_stiffness))
            Soften();
        return _misfit
            + _crowding.Add(Coordinates.Pack(positions), new double[2 * count], _stiffness, SpacingMargin)
            + (Hinge?.Cost(Unpack(x)) ?? 0);
    }

    public void Linearise(double[] x, Dense<double> normal, double[] gradient)
    {
        var positions = Positions(x);
        var among = job.Fitted.Overlaps(positions);
        normal.Clear();
        Array.Clear(gradient);
        for (var i = 0; i < count; i++)
        {
            among.MoveTo(positions[i]);
            _toReference.MoveTo(positions[i]);
            AddElement(x, i, among, normal, gradient);
        }
        Hinge?.Linearise(Unpack(x), this, normal, gradient);
        if (Firmness == 0)
            return;
        Soften();
        AddSpacing(positions, normal, gradient);
        HoldAtBounds(positions, normal, gradient);
    }

    /// <summary>How much the NMSE would rise without each element if the others stayed put: |w|²/(G⁻¹)ₖₖ.</summary>
    public double[] Importance(double[] x)
    {
        double[] solved = [.. x];
        Hinge = null;
        Settle(solved);
        var inverse = Cholesky.Invert(_gram);
        return [.. Enumerable.Range(0, count).Select(k => Weight(solved, k).Power() / inverse[k, k])];
    }

    /// <summary>Writes one row of a Jacobian from an element's slopes in its weight's two parts and in its position.</summary>
    public void Write(Span<double> row, int element, Complex inWeight, Point inPosition)
    {
        (row[element], row[LinearCount + element]) = (inWeight.Real, inPosition.X);
        if (_parts == 2)
            row[count + element] = inWeight.Imaginary;
        if (_axes == 2)
            row[LinearCount + count + element] = inPosition.Y;
    }

    private void Soften() => _stiffness = Math.Min(_stiffness, Firmness * Math.Max(_misfit, 1e-14));

    private Complex Weight(double[] x, int k) => new(x[k], _parts == 2 ? x[count + k] : 0);

    private Point[] Positions(double[] x) =>
        [.. Enumerable.Range(LinearCount, count).Select(k => new Point(x[k], _axes == 2 ? x[count + k] : job.Reference.Positions[0].Y))];

    private double SolveWeights(double[] x, double[] adjoints)
    {
        if (!Cholesky.Factor(_gram))
            return double.NaN;
        adjoints.CopyTo(x, 0);
        for (var part = 0; part < _parts; part++)
            Cholesky.Solve(_gram, x.AsSpan(part * count, count));
        return Vectors.Dot<double>(adjoints, x);
    }

    private double FreeEnergy(double[] x) =>
        Enumerable.Range(0, LinearCount).Sum(k => x[k] * Vectors.Dot<double>(_gram.Row(k % count), x.AsSpan(k / count * count)));

    /// <summary>The pattern's slope in a position is w·∂a, so every entry is an overlap or a derivative of one, times weights.</summary>
    private void AddElement(double[] x, int i, Overlaps among, Dense<double> normal, double[] gradient)
    {
        var scale = 1 / job.Fitted.Energy;
        for (var part = 0; part < _parts; part++)
        {
            var weights = x.AsSpan(part * count, count);
            Vectors.AddScaled(normal.Row(part * count + i).Slice(part * count, count), scale, among.Value);
            gradient[part * count + i] =
                scale * (Vectors.Dot(among.Value, weights) - Vectors.Dot(_toReference.Value, _referenceWeights[part]));
            for (var axis = 0; axis < _axes; axis++)
            {
                var (at, own) = (LinearCount + axis * count + i, scale * weights[i]);
                var row = normal.Row(at);
                var slope = among.Derivative(1 - axis, axis);
                Vectors.AddScaled(row.Slice(part * count, count), own, slope);
                gradient[at] +=
                    own * (Vectors.Dot(slope, weights) - Vectors.Dot(_toReference.Derivative(1 - axis, axis), _referenceWeights[part]));
                for (var other = 0; other <= axis; other++)
                {
                    var curvature = among.Derivative(2 - axis - other, axis + other);
                    var block = row.Slice(LinearCount + other * count, count);
                    for (var k = 0; k < block.Length; k++)
                        block[k] -= own * weights[k] * curvature[k];
                }
            }
        }
    }

    private void AddSpacing(Point[] positions, Dense<double> normal, double[] gradient)
    {
        foreach (var (i, j) in _crowding.NearPairs(Coordinates.Pack(positions)))
        {
            var gap = positions[i] - positions[j];
            var depth = job.Spacing.Minimum + SpacingMargin - gap.Length;
            if (depth <= 0)
                continue;
            var away = gap.Length > 0 ? gap * (1 / gap.Length) : new Point(1, 0);
            (int At, double Slope)[] row = [(i, -away.X), (j, away.X), (count + i, -away.Y), (count + j, away.Y)];
            foreach (var (at, slope) in row[..(2 * _axes)])
            {
                gradient[LinearCount + at] += _stiffness * depth * slope;
                foreach (var (other, otherSlope) in row[..(2 * _axes)])
                    normal[LinearCount + at, LinearCount + other] += _stiffness * slope * otherSlope;
            }
        }
    }

    /// <summary>A coordinate that presses against the aperture's edge sits this step out.</summary>
    private void HoldAtBounds(Point[] positions, Dense<double> normal, double[] gradient)
    {
        var bounds = job.Spacing.Aperture.Bounds;
        for (var k = 0; k < _axes * count; k++)
        {
            var (value, low, high) =
                k < count ? (positions[k].X, bounds.Low.X, bounds.High.X) : (positions[k - count].Y, bounds.Low.Y, bounds.High.Y);
            if (gradient[LinearCount + k] > 0 ? value <= low : value >= high)
                normal[LinearCount + k, LinearCount + k] += 1e6;
        }
    }
}
