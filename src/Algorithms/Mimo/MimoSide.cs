namespace ClusterOpt.Algorithms.Mimo;

/// <summary>A radar's transmitters, or its receivers.</summary>
/// <param name="Elements">Their number.</param>
/// <param name="Aperture">Where they may stand.</param>
/// <param name="MinSpacing">The least distance between the centres of two, in wavelengths.</param>
public sealed record MimoSide(int Elements, Aperture Aperture, double MinSpacing = 0.5)
{
    internal const int MostElements = 128;

    /// <summary>Antennas that do not move. They count among <see cref="Elements"/>, and come first in the design.</summary>
    public IReadOnlyList<Point> Fixed { get; init; } = [];

    /// <summary>The width and height of an antenna. Footprints lie wholly in the aperture, and do not overlap.</summary>
    public Point Footprint { get; init; }

    /// <summary>On a line, the least distance between two.</summary>
    internal double Pitch => Math.Max(MinSpacing, Footprint.X);

    internal double Overhang(Point centre, double margin = 0) => Overhang(Aperture, centre, margin);

    internal void Check(string key)
    {
        try
        {
            InvalidJobException.Within(Elements, 1, MostElements, "elements");
            InvalidJobException.Unless(MinSpacing > 0, "min_spacing", $"must be positive, not {MinSpacing}");
            InvalidJobException.Unless(
                Footprint == default || Footprint is { X: > 0, Y: > 0 },
                "footprint",
                "needs a width and a height above 0"
            );
            Aperture.Check();
            var room = Aperture.Bounds.Size - Footprint;
            var capacity =
                room.X < -Aperture.Slack || (!Aperture.IsLine && room.Y < -Aperture.Slack) ? 0
                : Aperture.IsLine ? Math.Floor(room.X / Pitch + 1 + Aperture.Slack)
                : Math.Min(Aperture.Capacity(MinSpacing), Math.Floor(Aperture.Area / (Footprint.X * Footprint.Y) + Aperture.Slack));
            InvalidJobException.Unless(
                Elements <= capacity,
                "elements",
                $"min_spacing and the footprint leave room for at most {capacity} in this aperture; the job asks for {Elements}"
            );
            new Pins(Fixed).Check(Aperture, Elements, (region, pin) => Overhang(region, pin, 0) <= Aperture.Slack, gap =>
                gap.Length < MinSpacing - Aperture.Slack ? $"are {gap.Length:0.####} apart, which is less than min_spacing"
                : Box.Overlap(gap, Footprint).Length > Aperture.Slack ? "have footprints that overlap"
                : null
            );
        }
        catch (InvalidJobException error)
        {
            throw new InvalidJobException($"{key}.{error.Key}", error.Message);
        }
    }

    /// <summary>A line has no height, so there only the footprint's width must fit.</summary>
    private double Overhang(Aperture region, Point centre, double margin) =>
        Footprint == default
            ? (region.Nearest(centre) - centre).Length
            : region.Overhang(Box.Centred(centre, new Point(Footprint.X + margin, region.IsLine ? 0 : Footprint.Y + margin)));
}
