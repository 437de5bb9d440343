namespace ClusterOpt.Algorithms.Imaging;

/// <summary>
/// The point spread function of so many images, Σ gain·(aᵀw_tx)·(aᵀw_rx), which needs no Kronecker matrix (Rajamäki et al.,
/// eq. 4). Weights and phases are listed image by image, transmitters first. For one thread.
/// </summary>
internal abstract class PsfModel
{
    private readonly double[] _turns;

    protected PsfModel(ImagingJob job, int images)
    {
        (Job, Images, Gains) = (job, images, new Complex[images]);
        (_turns, Re, Im) = (new double[Lanes.Pad(Count)], new double[Lanes.Pad(Count)], new double[Lanes.Pad(Count)]);
        Rows = new Dense<double>(2 * (3 * images + 3), job.Psf.Values.Length);
        foreach (var (v, wanted) in job.Psf.Values.Index())
            (Rows[2 * Wanted, v], Rows[2 * Wanted + 1, v]) = (wanted.Real, wanted.Imaginary);
    }

    public ImagingJob Job { get; }
    public int Images { get; }
    public int Count => Images * Job.Shifters;

    /// <summary>The weights' real parts.</summary>
    public double[] Re { get; }

    public double[] Im { get; }
    public Complex[] Gains { get; }

    /// <summary>Split complex vectors: each image's two beams and their product, then ψ, the residual and a spare.</summary>
    protected Dense<double> Rows { get; }

    protected int Wanted => 3 * Images;
    protected int Residual => Wanted + 1;

    public static PsfModel Create(ImagingJob job, int images) =>
        Lanes.Use512 ? new PsfModel<Lanes512<double>>(job, images) : new PsfModel<NativeLanes<double>>(job, images);

    /// <summary>In radians.</summary>
    public void SetPhases(ReadOnlySpan<double> phases)
    {
        phases[..Count].CopyTo(_turns);
        Phasors.Fill(_turns, 1 / Math.Tau, Re.AsSpan(), Im);
    }

    /// <summary>Forms every image from the weights, or just one that has changed, and fits the gains. Returns ‖residual‖².</summary>
    public abstract double Fit(int? changed = null);

    /// <summary>The gradient of ‖residual‖² in the phases (eqs. 8 to 11), at the last fit.</summary>
    public abstract void Gradient(Span<double> gradient);

    public Complex Beam(int image, bool receiving, int direction) => At(3 * image + (receiving ? 1 : 0), direction);

    public Complex Response(int image, int direction) => At(3 * image + 2, direction);

    public Complex ResidualAt(int direction) => At(Residual, direction);

    /// <summary>The images for these phases in radians and the present gains, with their error measured afresh.</summary>
    public ImageSet ToImages(double[] phases)
    {
        var step = Job.PhaseBits is { } bits ? 360.0 / (1 << bits) : 0;
        double Degrees(double radians)
        {
            var degrees = double.RadiansToDegrees(radians);
            return ((step > 0 ? Math.Round(degrees / step) * step : degrees) % 360 + 360) % 360;
        }
        Image[] images =
        [
            .. phases
                .Take(Count)
                .Select(Degrees)
                .Chunk(Job.Shifters)
                .Select((all, q) => new Image(Gains[q], all[..Job.Transmit.Length], all[Job.Transmit.Length..])),
        ];
        return new ImageSet(images, Job.RelativeError(images));
    }

    private Complex At(int vector, int direction) => new(Rows[2 * vector, direction], Rows[2 * vector + 1, direction]);
}

internal sealed class PsfModel<TLanes>(ImagingJob job, int images) : PsfModel(job, images)
    where TLanes : struct, ILanes<TLanes, double>
{
    private readonly Dense<double> _steering = job.Steering;
    private readonly Hermitian _gram = new(images),
        _factor = new(images);
    private readonly Complex[] _correction = new Complex[images];
    private readonly int _senders = job.Transmit.Length,
        _shifters = job.Shifters;

    public override double Fit(int? changed = null)
    {
        for (var q = changed ?? 0; q < (changed + 1 ?? Images); q++)
        {
            var first = q * _shifters;
            Vector(3 * q).SetCombination(new(_steering, 0), Re.AsSpan(first, _senders), Im.AsSpan(first, _senders));
            Vector(3 * q + 1)
                .SetCombination(new(_steering, _senders), Re.AsSpan(first + _senders, _shifters - _senders), Im.AsSpan(first + _senders));
            Vector(3 * q + 2).SetProduct(Vector(3 * q), Vector(3 * q + 1));
            for (var other = 0; other < (changed is null ? q + 1 : Images); other++)
                _gram[other, q] = Complex.Conjugate(_gram[q, other] = Vector(3 * q + 2).Inner(Vector(3 * other + 2)));
        }
        Array.Clear(Gains);
        var squared = Correct(Wanted);
        // The normal equations lose half the digits, which a second pass on the residual wins back when they matter.
        return squared < 1e-10 * Job.Norm * Job.Norm ? Correct(Residual) : squared;
    }

    public override void Gradient(Span<double> gradient)
    {
        var spare = Vector(Residual + 1);
        for (var q = 0; q < Images; q++)
        {
            var first = q * _shifters;
            spare.SetProduct(Vector(3 * q + 1), Vector(Residual), conjugate: true);
            spare.Correlate(new(_steering, 0), 2 * Gains[q], Re.AsSpan(first), Im.AsSpan(first), gradient.Slice(first, _senders));
            first += _senders;
            spare.SetProduct(Vector(3 * q), Vector(Residual), conjugate: true);
            spare.Correlate(
                new(_steering, _senders),
                2 * Gains[q],
                Re.AsSpan(first),
                Im.AsSpan(first),
                gradient.Slice(first, _shifters - _senders)
            );
        }
    }

    /// <summary>Adds to the gains the least-squares fit of one vector, and leaves what remains of it as the residual.</summary>
    private double Correct(int target)
    {
        var trace = 0.0;
        for (var q = 0; q < Images; q++)
            trace += _gram[q, q].Real;
        for (var q = 0; q < Images; q++)
        {
            _gram.Row(q).CopyTo(_factor.Row(q));
            _factor[q, q] += 1e-13 * trace + 1e-200;
            _correction[q] = Vector(3 * q + 2).Inner(Vector(target));
        }
        _factor.SolveInPlace(_correction);
        for (var q = 0; q < Images; q++)
        {
            Gains[q] += _correction[q];
            Vector(Residual).SetSum(Vector(q == 0 ? target : Residual), -_correction[q], Vector(3 * q + 2));
        }
        return Vector(Residual).Inner(Vector(Residual)).Real;
    }

    private SplitComplex<TLanes> Vector(int index) => new(Rows, index);
}
