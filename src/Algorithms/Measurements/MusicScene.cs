namespace ClusterOpt.Algorithms.Measurements;

/// <summary>Uncorrelated sources of equal power before a line, in white noise.</summary>
/// <param name="SourcesDeg">Their angles from broadside.</param>
public sealed record MusicScene(IReadOnlyList<double> SourcesDeg)
{
    internal const int MostSnapshots = 100_000;

    /// <summary>Each source's SNR at one element.</summary>
    public double SnrDb { get; init; }

    /// <summary>The snapshots from which the covariance is estimated.</summary>
    public int Snapshots { get; init; } = 1000;

    /// <param name="pitch">The distance between sites, in wavelengths.</param>
    /// <param name="lags">The most lags that follow zero without a hole.</param>
    internal void Check(double pitch, int lags)
    {
        var most = Math.Min(lags, CoarrayMusic.MostLags);
        InvalidJobException.Unless(
            SourcesDeg.Count >= 1 && SourcesDeg.Count <= most,
            "doa.sources",
            $"co-array MUSIC finds a source for each lag before the first hole, here at most {most}, and there are {SourcesDeg.Count}; "
                + "change the list, or the elements"
        );
        foreach (var angle in SourcesDeg)
            InvalidJobException.Within(angle, -89, 89, "doa.sources");
        InvalidJobException.Unless(SourcesDeg.Distinct().Count() == SourcesDeg.Count, "doa.sources", "two have one angle; remove one");
        InvalidJobException.Within(SnrDb, -60, 60, "doa.snr");
        InvalidJobException.Within(Snapshots, 1, MostSnapshots, "doa.snapshots");

        // A source at u has a twin at u ∓ 1/pitch, which must be out of view.
        var widest = SourcesDeg.MaxBy(Math.Abs);
        InvalidJobException.Unless(
            Math.Abs(Scalars.SinDegrees(widest)) < 1 / pitch - 1,
            "doa.sources",
            $"at a pitch of {pitch:G4} wavelengths, {widest}° looks like another angle; narrow the pitch to 0.5, or move the source"
        );
    }
}

/// <summary>What co-array MUSIC makes of one simulated record.</summary>
public sealed class MusicEstimate
{
    internal MusicEstimate(double[] sourcesDeg, double[] anglesDeg, Point[] spectrum)
    {
        (SourcesDeg, AnglesDeg, Spectrum) = (sourcesDeg, anglesDeg, spectrum);
        double Reach(int k) =>
            sourcesDeg.Where((_, other) => other != k).Select(other => Math.Abs(other - sourcesDeg[k]) / 2).Append(5).Min();
        Resolved = sourcesDeg.Where((source, k) => anglesDeg.Any(angle => Math.Abs(angle - source) < Reach(k))).Count();
        if (anglesDeg.Length == sourcesDeg.Length)
            RmseDeg = Math.Sqrt(sourcesDeg.Zip(anglesDeg, (source, angle) => Scalars.Square(angle - source)).Average());
    }

    /// <summary>The angles of the highest peaks, in rising order, up to one for each source.</summary>
    public IReadOnlyList<double> AnglesDeg { get; }

    /// <summary>The sources that have such a peak within 5°, and less than halfway to the nearest other source.</summary>
    public int Resolved { get; }

    /// <summary>Between the sources and the peaks, both in order. Null if there are too few peaks.</summary>
    public double? RmseDeg { get; }

    internal double[] SourcesDeg { get; }

    /// <summary>Angles in degrees, and levels in dB below the highest.</summary>
    internal Point[] Spectrum { get; }
}
