using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Patterns;

/// <summary>One sample of a pattern file. Its frequency is in hertz, or 0 if the file does not say.</summary>
internal readonly record struct FileSample(double Theta, double? Phi, double Field, double Hertz)
{
    /// <summary>From the two complex components.</summary>
    public FileSample(double theta, double phi, Complex alongTheta, Complex alongPhi, double hertz)
        : this(theta, phi, double.Hypot(alongTheta.Magnitude, alongPhi.Magnitude), hertz) =>
        (AlongTheta, AlongPhi) = (alongTheta, alongPhi);

    /// <summary>Eθ, or zero if the file has no phases.</summary>
    public Complex AlongTheta { get; init; }

    /// <summary>Eφ, likewise.</summary>
    public Complex AlongPhi { get; init; }

    /// <summary>From the real and imaginary parts of Eθ and then of Eφ.</summary>
    public static FileSample OfParts(double theta, double phi, ReadOnlySpan<double> parts, double hertz) =>
        new(theta, phi, new Complex(parts[0], parts[1]), new Complex(parts[2], parts[3]), hertz);
}

/// <summary>Where the element of a file in azimuth and elevation faces.</summary>
internal enum Facing
{
    /// <summary>To azimuth 0 on the horizon, which is +x.</summary>
    AzimuthZero,

    /// <summary>The same, in a single cut whose azimuths were taken as θ.</summary>
    AzimuthCut,

    /// <summary>There or to the zenith.</summary>
    Unknown,
}

/// <summary>A pattern file's samples, and how it was read.</summary>
internal sealed record FilePattern(string Format, List<FileSample> Samples)
{
    /// <summary>Null for a file in θ and φ.</summary>
    public Facing? Faces { get; init; }

    /// <summary>Whether the file calls its levels gains, so that the squares of the samples' fields may be those.</summary>
    public bool NamesGain { get; init; }

    /// <summary>What was assumed or left out, as a sentence.</summary>
    public string? Remark { get; init; }

    /// <summary>The total of two polarisations that were sampled in the same directions.</summary>
    public static FilePattern Sum(UserFile file, FilePattern first, FilePattern second)
    {
        static (double, double?, double) Place(FileSample sample) => (sample.Theta, sample.Phi, sample.Hertz);
        FileSample[] ones = [.. first.Samples.OrderBy(Place)],
            others = [.. second.Samples.OrderBy(Place)];
        if (!ones.Select(Place).SequenceEqual(others.Select(Place)))
            throw file.Error("its two polarisations do not have the same directions; if it is cut short, export it again");
        return first with
        {
            Samples = [.. ones.Zip(others, (a, b) => new FileSample(a.Theta, a.Phi, double.Hypot(a.Field, b.Field), a.Hertz))],
            Remark = "The powers of its two polarisations were added.",
        };
    }
}
