namespace ClusterOpt.Algorithms.Weights;

/// <summary>A range of angles in degrees, both ends included.</summary>
/// <param name="From">The lower end.</param>
/// <param name="To">The upper end.</param>
public readonly record struct AngleRange(double From, double To)
{
    internal static readonly AngleRange All = new(-90, 90);

    internal double Widest => Math.Max(Math.Abs(From), Math.Abs(To));
    internal bool IsSymmetric => From == -To;

    internal static AngleRange Within(double limit) => new(0 - limit, limit);

    internal bool Holds(double angle) => From <= angle && angle <= To;

    internal double Clamp(double angle) => Math.Min(Math.Max(angle, From), To);

    /// <summary>Angles at most so many degrees apart, with the ends and the middle among them.</summary>
    internal double[] Steps(double degrees) => Scalars.Spaced(From, To, 2 * (int)Math.Ceiling((To - From) / 2 / degrees) + 1);

    internal void Check(string key, double widest = 90) =>
        InvalidJobException.Unless(
            From >= -widest && From <= To && To <= widest,
            key,
            $"must run upwards, within -{widest} to {widest} degrees"
        );
}

/// <summary>A ceiling on the pattern in some directions. A null is a deep, narrow row.</summary>
/// <param name="Azimuth">Its azimuths.</param>
/// <param name="MaxDb">The highest level allowed, relative to the beam.</param>
/// <param name="Elevation">Its elevations. By default all, and for a line its own plane.</param>
public sealed record MaskRow(AngleRange Azimuth, double MaxDb, AngleRange? Elevation = null)
{
    internal bool Covers(Bearing direction) => Azimuth.Holds(direction.Azimuth) && Elevation?.Holds(direction.Elevation) != false;
}

/// <summary>A beam that follows a shape. All other levels are relative to its highest point.</summary>
/// <param name="Levels">The shape, as azimuths in rising order with levels in dB, joined by straight lines.</param>
/// <param name="RippleDb">The most that the pattern may stray from it, from lowest to highest.</param>
/// <param name="Transition">The degrees from its edges to where sidelobes begin.</param>
/// <param name="Elevation">The elevations over which it holds. A planar array needs them.</param>
public sealed record ShapedBeam(
    IReadOnlyList<(double Azimuth, double LevelDb)> Levels,
    double RippleDb,
    double Transition,
    AngleRange? Elevation = null
)
{
    internal AngleRange Azimuth => new(Levels[0].Azimuth, Levels[^1].Azimuth);

    internal Bearing Middle => new((Azimuth.From + Azimuth.To) / 2, Elevation is var (from, to) ? (from + to) / 2 : 0);

    /// <summary>A beam that is level over these azimuths.</summary>
    public static ShapedBeam FlatTop(AngleRange azimuth, double rippleDb, double transition, AngleRange? elevation = null) =>
        new([(azimuth.From, 0), (azimuth.To, 0)], rippleDb, transition, elevation);

    /// <summary>The wanted field, of at most 1.</summary>
    internal double At(double azimuth)
    {
        var (i, highest) = (0, double.NegativeInfinity);
        for (var k = 0; k < Levels.Count; k++)
            (i, highest) = (k < Levels.Count - 1 && Levels[k].Azimuth <= azimuth ? k : i, Math.Max(highest, Levels[k].LevelDb));
        var share = Math.Clamp((azimuth - Levels[i].Azimuth) / (Levels[i + 1].Azimuth - Levels[i].Azimuth), 0, 1);
        return Scalars.FromAmplitudeDb(double.Lerp(Levels[i].LevelDb, Levels[i + 1].LevelDb, share) - highest);
    }

    internal void Check(bool isLine, double widestAzimuth)
    {
        InvalidJobException.Unless(
            Levels.Count >= 2 && Levels.Zip(Levels.Skip(1)).All(pair => pair.First.Azimuth < pair.Second.Azimuth),
            "beam",
            "needs two or more azimuths, in rising order"
        );
        InvalidJobException.Unless(Levels.All(point => Math.Abs(point.LevelDb) <= 100), "beam.levels", "must lie within ±100 dB");
        Azimuth.Check("beam.azimuth", widestAzimuth);
        Elevation?.Check("beam.elevation");
        InvalidJobException.Within(RippleDb, 0.01, 20, "beam.ripple");
        InvalidJobException.Within(Transition, 0.01, 90, "beam.transition");
        InvalidJobException.Unless(
            isLine == (Elevation is null),
            "beam",
            isLine
                ? "a line is judged in its own plane; remove elevation"
                : "a planar array needs the beam's elevation too, such as [-10, 10]"
        );
    }
}
