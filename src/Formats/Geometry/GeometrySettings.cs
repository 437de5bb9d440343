using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Geometry;

/// <summary>What the user has typed about a geometry file, as flags or on the page.</summary>
internal sealed record GeometrySettings(
    string? Unit = null,
    string? Frequency = null,
    string? WaveSpeed = null,
    string? Steer = null,
    string? Columns = null,
    string? Table = null,
    bool Transpose = false
)
{
    public double? Hertz =>
        Frequency is null ? null : Quantities.Frequency(Frequency) ?? throw Wrong("--frequency", Frequency, "a frequency such as 28GHz");

    public double? Speed => Number("--wave-speed", WaveSpeed, 1e-3, 1e9, "m/s");

    /// <summary>The frequency and the speed, if there is a frequency.</summary>
    public (double Hertz, double Speed)? Waves => Hertz is { } hertz ? (hertz, Speed ?? Quantities.SpeedOfLight) : null;

    public GeometryOptions Options =>
        new(
            Unit is null ? null : LengthUnit.Parse(Unit) ?? throw Wrong("--unit", Unit, $"one of {string.Join(", ", LengthUnit.Names)}"),
            (Speed ?? Quantities.SpeedOfLight) / Hertz,
            Columns,
            Transpose,
            Table: Table
        );

    public (double Theta, double Phi)? Angles =>
        Steer is null ? null
        : (Steer.Contains(',', StringComparison.Ordinal) ? Steer : $"{Steer},0").Split(',') is [var first, var second]
        && Quantities.TryNumber(first, out var theta)
        && Quantities.TryNumber(second, out var phi)
        && Math.Abs(theta) <= 180
        && Math.Abs(phi) <= 360
            ? (theta, phi)
        : throw Wrong("--steer", Steer, "two angles in degrees, such as 30,0");

    public static double? Number(string flag, string? text, double min, double max, string units = "") =>
        text is null ? null
        : Quantities.Split(text) is var (value, name) && (name.Length == 0 || name == units) && value >= min && value <= max ? value
        : throw Wrong(flag, text, $"a number from {min} to {max}");

    private static BadInputException Wrong(string flag, string text, string expected) =>
        new($"{flag}: must be {expected}, not {Quantities.Quote(text)}");
}
