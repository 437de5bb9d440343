namespace ClusterOpt.Algorithms.Imaging;

/// <summary>
/// The squared relative error as a least-squares problem. The variables are the gains' parts, the phases, and for a digital
/// beamformer the logarithms of the amplitudes too.
/// </summary>
internal sealed class PsfFit(PsfModel model, bool digital) : ILeastSquares
{
    private const double WidestLogAmplitude = 25;

    private readonly ImagingJob _job = model.Job;
    private readonly Dense<double> _jacobian = new(2 * model.Job.Psf.Values.Length, 2 * model.Images + (digital ? 2 : 1) * model.Count);

    public int LinearCount => 2 * model.Images;

    public double[] Variables(double[] phases) => [.. new double[LinearCount], .. phases, .. new double[digital ? model.Count : 0]];

    public double Settle(double[] x)
    {
        model.SetPhases(x.AsSpan(LinearCount));
        for (var k = 0; digital && k < model.Count; k++)
        {
            ref var logarithm = ref x[LinearCount + model.Count + k];
            var amplitude = Math.Exp(logarithm = Math.Clamp(logarithm, -WidestLogAmplitude, WidestLogAmplitude));
            (model.Re[k], model.Im[k]) = (model.Re[k] * amplitude, model.Im[k] * amplitude);
        }
        return model.Fit() / (_job.Norm * _job.Norm);
    }

    public void Linearise(double[] x, Dense<double> normal, double[] gradient)
    {
        var (steering, scale) = (_job.Steering, 1 / _job.Norm);
        Array.Clear(gradient);
        for (var v = 0; v < _jacobian.Rows / 2; v++)
        {
            Span<double> re = _jacobian.Row(2 * v), im = _jacobian.Row(2 * v + 1);
            for (int q = 0, k = 0; q < model.Images; q++)
            {
                var response = model.Response(q, v) * scale;
                (re[2 * q], im[2 * q], re[2 * q + 1], im[2 * q + 1]) = (response.Real, response.Imaginary, -response.Imaginary, response.Real);
                Complex onSenders = model.Gains[q] * model.Beam(q, true, v) * scale, onReceivers = model.Gains[q] * model.Beam(q, false, v) * scale;
                for (var element = 0; element < _job.Shifters; element++, k++)
                {
                    var term = (element < _job.Transmit.Length ? onSenders : onReceivers)
                        * new Complex(model.Re[k], model.Im[k]) * new Complex(steering[2 * element, v], steering[2 * element + 1, v]);
                    (re[LinearCount + k], im[LinearCount + k]) = (-term.Imaginary, term.Real);
                    if (digital)
                        (re[LinearCount + model.Count + k], im[LinearCount + model.Count + k]) = (term.Real, term.Imaginary);
                }
            }
            Vectors.AddScaled(gradient.AsSpan(), -scale * model.ResidualAt(v).Real, re);
            Vectors.AddScaled(gradient.AsSpan(), -scale * model.ResidualAt(v).Imaginary, im);
        }
        Products.LowerGram(_jacobian, normal);
    }
}
