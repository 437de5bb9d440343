using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Reports;

/// <summary>The peak sidelobe against frequency, against steering and under errors.</summary>
internal static class ServiceCharts
{
    private static readonly Scale Level = new("peak sidelobe (dB)");

    public static IEnumerable<Figure> Of(ArrayDesign design, double? hertz)
    {
        if (design.Metrics.PeakSidelobeDb is not { } peak)
            yield break;
        var service = design.Service;
        if (design.Curves?.ByFrequency() is [_, ..] byFrequency)
        {
            var (unit, size) = hertz is { } known ? Headline.Prefixed(known) : ("relative", 1);
            var scale = (hertz ?? 1) / size;
            yield return new Figure(
                "Level against frequency",
                "The worst case over the whole scan at each frequency, in the band and beyond it.",
                Charts.Plot(
                    new Scale($"frequency ({unit})"),
                    Level,
                    new Curve("level", byFrequency.Select(point => point with { X = point.X * scale }), Stroke.Marked),
                    Limits("band", peak, service.Band.Low * scale, service.Band.High * scale)
                )
            );
        }
        if (design.Curves?.BySteering(inElevation: false) is [_, ..] byAzimuth)
        {
            var isLopsided = service.IsLopsided(design.Specification.IsLine);
            var from = isLopsided ? service.Scan.Azimuths.From : 0;
            List<Curve> curves =
            [
                new("in azimuth", byAzimuth, Stroke.Marked),
                Limits("azimuth scan", peak, from, service.Scan.Azimuths.To),
            ];
            if (!design.Specification.IsCut)
                curves.Add(new("in elevation", design.Curves.BySteering(inElevation: true), Stroke.Marked));
            yield return new Figure(
                "Level against scan angle",
                $"The worst case over the band with the beam at each angle{(isLopsided ? "" : ", on the worse side")}.",
                Charts.Plot(new Scale("steering from broadside (°)"), Level, curves)
            );
        }
        if (design.WithErrors is { LevelsDb: var levels })
        {
            yield return new Figure(
                "Spread under errors",
                $"{levels.Count} arrays with random errors, each judged in the whole service.",
                Charts.Plot(
                    Level,
                    new Scale("arrays at or below that level (%)", 0, 100),
                    new Curve("with errors", levels.Select((level, i) => new Point(level, 100.0 * (i + 1) / levels.Count))),
                    new Curve("without", [new(peak, 0), new(peak, 100)], Stroke.Dashed)
                )
            );
        }
    }

    private static Curve Limits(string name, double level, double from, double to) =>
        from < to ? Charts.Level(name, level, from, to) : new Curve("as designed", [new(from, level)], Stroke.Ring);
}
