using ClusterOpt.Formats.Text;
using OxyPlot;

namespace ClusterOpt.Formats.Reports;

/// <summary>An array's pattern in its worst case, against azimuth and elevation.</summary>
internal static class CaseCharts
{
    private const int CutPoints = 1441,
        MostRows = 241;

    /// <summary>In fields of one element: about a second.</summary>
    private const double MapBudget = 6e7;

    public static IEnumerable<Figure> Of(ArrayDesign design, double? hertz)
    {
        var (specification, worst) = (design.Specification, design.InService?.Worst);
        var inCase = worst is null ? specification.Nominal : worst.Case;
        var pattern = design.Radiating.In(inCase);
        var gainDbi = design.Asked.Service.NamesGain ? GainFigures.In(design.Radiating, specification, inCase).GainDbi : (double?)null;
        double LevelDb(Direction direction) => Scalars.PowerDb(pattern.Level(direction));
        var when = specification.HasOneCase ? "" : $"In the worst case: {Describe(inCase, specification.IsCut, hertz)}. ";
        var peak = design.Metrics.PeakSidelobeDb ?? -20;
        if (!specification.IsCut)
        {
            var lobe = worst?.Direction ?? LobeOf(design.Metrics);
            var caption =
                when + (lobe is null ? "There is no sidelobe." : $"The ring marks the worst sidelobe, {Headline.Number(peak)} dB.");
            yield return new Figure(
                design.Region is null ? "Pattern" : "Pattern in degrees",
                caption,
                Map(design, LevelDb, lobe, Floor(peak))
            );
        }
        var widest = Widest(specification);
        double Drawn(Direction direction) => LevelDb(direction) + (gainDbi ?? 0);
        List<Curve> cuts = [new("in azimuth", Cut(Drawn, inCase, widest, inElevation: false))];
        if (!specification.IsCut)
            cuts.Add(new("in elevation", Cut(Drawn, inCase, 90, inElevation: true)));
        cuts.Add(Charts.Level("peak sidelobe", peak + (gainDbi ?? 0), -widest, widest));
        yield return new Figure(
            "Cuts through the beam",
            when + (specification.IsCut ? "" : "The worst sidelobe need not lie on either cut."),
            Charts.Plot(new Scale("angle (degrees)", -widest, widest), Levels(Floor(peak) - 10, gainDbi, cuts), cuts)
        );
    }

    /// <summary>The scale of levels from a floor under the beam: in dBi if the beam's gain is given.</summary>
    public static Scale Levels(double floor, double? gainDbi, IEnumerable<Curve> curves) =>
        gainDbi is { } gain
            ? new(
                "gain (dBi)",
                5 * Math.Floor((floor + gain) / 5),
                5
                    * Math.Ceiling(
                        curves.SelectMany(curve => curve.Points).Where(point => double.IsFinite(point.Y)).Max(point => point.Y) / 5 + 0.1
                    )
            )
            : Charts.Levels(floor, curves);

    /// <summary>Whether the map has two pixels for every lobe.</summary>
    public static bool Resolves(ArrayDesign design)
    {
        var lobes =
            double.DegreesToRadians(2 * design.Specification.View.Azimuth) * design.Layout.Bounds.LongerSide * design.Service.Band.High;
        return 2 * lobes <= (design.Specification.IsCut ? CutPoints / 4 : MostRows);
    }

    public static string Describe(Case inCase, bool isCut, double? hertz)
    {
        var (azimuth, elevation) = Bearing.Of(inCase.Steering);
        return $"the beam at azimuth {Headline.Tenths(azimuth)}°{(isCut ? "" : $", elevation {Headline.Tenths(elevation)}°")}"
            + (hertz is { } known ? $", at {Headline.Hertz(inCase.Frequency * known)}" : "")
            + (inCase.Nearness > 0 ? $", for sources {Headline.Tenths(1 / inCase.Nearness)} wavelengths away" : "");
    }

    public static double Floor(double peakDb) => 10 * Math.Floor((Math.Clamp(peakDb, -150, -10) - 15) / 10);

    /// <summary>Levels against azimuth at the beam's elevation, or the other way round.</summary>
    public static Point[] Cut(Func<Direction, double> levelDb, Case inCase, double widest, bool inElevation)
    {
        var beam = Bearing.Of(inCase.Steering);
        Bearing At(double angle) => inElevation ? beam with { Elevation = angle } : beam with { Azimuth = angle };
        return [.. Scalars.Spaced(-widest, widest, CutPoints).Select(angle => new Point(angle, levelDb(At(angle).Direction)))];
    }

    /// <summary>With one case, a lobe's sines are its direction.</summary>
    private static Bearing? LobeOf(ArrayMetrics metrics) =>
        metrics is { PeakSidelobeU: { } u, PeakSidelobeV: { } v } ? Bearing.Of(new Point(u, v)) : null;

    private static double Widest(Specification specification) => specification.View.Azimuth > 90 ? 180 : 90;

    private static PlotModel Map(ArrayDesign design, Func<Direction, double> levelDb, Bearing? worst, double floor)
    {
        var view = design.Specification.View;
        var (widest, highest) = (view.Azimuth > 90 ? 180 : view.Azimuth, Math.Min(view.Elevation, 90));
        var stretch = Math.Max(widest / 90, 1);
        var rows = (int)Math.Clamp(Math.Sqrt(MapBudget / design.Layout.Count / stretch), 91, MostRows);
        var window = Box.Centred(default, new Point(2 * widest, 2 * highest));
        double InView(Bearing at) => view.Holds(at.Direction) ? levelDb(at.Direction) : double.NaN;
        return Charts.OverBearings(window, ((int)(rows * stretch), rows), InView, floor, worst);
    }
}
