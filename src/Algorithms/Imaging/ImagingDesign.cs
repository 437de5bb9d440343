namespace ClusterOpt.Algorithms.Imaging;

/// <summary>One transmission and reception.</summary>
/// <param name="Gain">The digital gain of its image.</param>
/// <param name="TxPhases">The transmitters' phases, in degrees.</param>
/// <param name="RxPhases">The receivers'.</param>
public sealed record Image(Complex Gain, double[] TxPhases, double[] RxPhases);

/// <summary>The best start at one count.</summary>
/// <param name="Images">The count.</param>
/// <param name="RelativeError">Its error.</param>
public readonly record struct ErrorPoint(int Images, double RelativeError);

/// <summary>Images whose sum is a point spread function.</summary>
public sealed class ImagingDesign : Design
{
    internal ImagingDesign(ImagingJob job, ImagingDraft draft)
    {
        (Images, Curve, DigitalCurve, DigitalImages) = (draft.Images, draft.Curve, draft.DigitalCurve, draft.DigitalImages);
        (Realised, FittedError, Holes, ErrorFloor) = (job.Realised(Images), job.RelativeError(Images), job.Holes(), draft.ErrorFloor);
        RelativeError = job.ErrorBetweenAngles(Images) is var between && between > 2 * FittedError + 1e-9 ? between : FittedError;
        IsUndersampled = RelativeError > FittedError || (job.Psf.Coarray is null && job.Psf.Values.Length < Realised.Count);
        Region = new SidelobeRegion(1, null, job.Psf.Coarray is null ? Sidelobes.FindBeam(Realised, job.IsLine) : default, job.IsLine);
        Metrics = ArrayMetrics.Of(Realised, Region, withScan: false);
        DesiredSidelobeDb = job.Psf.Coarray is { } coarray ? Sidelobes.Peak(coarray, Region)?.LevelDb : null;
        Require("tolerance", RelativeError, job.Tolerance ?? double.PositiveInfinity);
    }

    /// <summary>The images to add up.</summary>
    public IReadOnlyList<Image> Images { get; }

    /// <summary>The fitted error, unless the function is more than twice as far off between the fitted directions: then that.</summary>
    public double RelativeError { get; }

    /// <summary>The norm of the residual over that of the desired function, in the fitted directions.</summary>
    public double FittedError { get; }

    /// <summary>Whether the fitted directions are too few to pin the function down between them.</summary>
    public bool IsUndersampled { get; }

    /// <summary>The fewest images with which a digital beamformer does as well.</summary>
    public int? DigitalImages { get; }

    /// <summary>The sum co-array with the weights that the images give it. Its pattern is the realised function.</summary>
    public Layout Realised { get; }

    /// <summary>The figures of the realised function.</summary>
    public ArrayMetrics Metrics { get; }

    /// <summary>For a taper: the peak sidelobe that was asked for.</summary>
    public double? DesiredSidelobeDb { get; }

    /// <summary>The half-wave positions that the desired function needs and no pair of elements has as its sum.</summary>
    public IReadOnlyList<Point> Holes { get; }

    /// <summary>The error that no number of images can beat, or zero if it is not known.</summary>
    public double ErrorFloor { get; }

    /// <summary>The error at each count tried.</summary>
    public IReadOnlyList<ErrorPoint> Curve { get; }

    /// <summary>The same for a digital beamformer.</summary>
    public IReadOnlyList<ErrorPoint> DigitalCurve { get; }

    internal SidelobeRegion Region { get; }
}
