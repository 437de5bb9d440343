namespace ClusterOpt.Algorithms.Imaging;

/// <summary>
/// The squared relative error as a least-squares problem. The variables are the gains' parts and then the phases, or for a
/// digital beamformer the weights' real parts and their imaginary parts.
/// </summary>
internal sealed class PsfFit(PsfModel model, bool digital) : ILeastSquares
{
    private readonly ImagingJob _job = model.Job;
    private readonly Dense<double> _jacobian = new(2 * model.Job.Psf.Values.Length, 2 * model.Images + (digital ? 2 : 1) * model.Count);

    public int LinearCount => 2 * model.Images;

    public double[] Variables(double[] phases) =>
        [.. new double[LinearCount], .. digital ? phases.Select(Math.Cos).Concat(phases.Select(Math.Sin)) : phases];

    public double Settle(double[] x)
    {
        if (digital)
        {
            x.AsSpan(LinearCount, model.Count).CopyTo(model.Re);
            x.AsSpan(LinearCount + model.Count).CopyTo(model.Im);
        }
        else
        {
            model.SetPhases(x.AsSpan(LinearCount));
        }
        return model.Fit() / (_job.Norm * _job.Norm);
    }

    public void Linearise(double[] x, Dense<double> normal, double[] gradient)
    {
        var (steering, scale) = (_job.Steering, 1 / _job.Norm);
        Array.Clear(gradient);
        for (var v = 0; v < _jacobian.Rows / 2; v++)
        {
            Span<double> re = _jacobian.Row(2 * v),
                im = _jacobian.Row(2 * v + 1);
            for (int q = 0, k = 0; q < model.Images; q++)
            {
                var response = model.Response(q, v) * scale;
                (re[2 * q], im[2 * q], re[2 * q + 1], im[2 * q + 1]) = (
                    response.Real,
                    response.Imaginary,
                    -response.Imaginary,
                    response.Real
                );
                Complex onSenders = model.Gains[q] * model.Beam(q, true, v) * scale,
                    onReceivers = model.Gains[q] * model.Beam(q, false, v) * scale;
                for (var element = 0; element < _job.Shifters; element++, k++)
                {
                    var term =
                        (element < _job.Transmit.Length ? onSenders : onReceivers)
                        * new Complex(steering[2 * element, v], steering[2 * element + 1, v])
                        * (digital ? 1 : new Complex(-model.Im[k], model.Re[k]));
                    (re[LinearCount + k], im[LinearCount + k]) = (term.Real, term.Imaginary);
                    if (digital)
                        (re[LinearCount + model.Count + k], im[LinearCount + model.Count + k]) = (-term.Imaginary, term.Real);
                }
            }
            Vectors.AddScaled(gradient.AsSpan(), -scale * model.ResidualAt(v).Real, re);
            Vectors.AddScaled(gradient.AsSpan(), -scale * model.ResidualAt(v).Imaginary, im);
        }
        Products.LowerGram(_jacobian, normal);
    }
}
