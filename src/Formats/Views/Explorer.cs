using ClusterOpt.Formats.Reports;
using ClusterOpt.Formats.Text;
using OxyPlot;

namespace ClusterOpt.Formats.Views;

/// <summary>Where the sliders begin, and the multiples of the design frequency that they span.</summary>
internal sealed record Sliders(bool IsLine, double Azimuth, double Elevation, double Lowest, double Highest, double? Hertz);

/// <summary>What the sliders ask for, and the azimuths and elevations that the map is zoomed to, if it is.</summary>
internal sealed record ExploreRequest(Bearing Steering, double Frequency, Box? Window = null);

internal sealed record MarkedLobe(double Azimuth, double Elevation, double LevelDb);

internal sealed record Exploration(PlotData[] Plots, MarkedLobe? Worst);

/// <summary>An array's pattern at one steering and frequency, against azimuth and elevation.</summary>
internal static class Explorer
{
    private const string Relative = "Relative to the beam, with the element's pattern.";

    public static Sliders SlidersOf(SteerableArray array, double? hertz)
    {
        var (beam, band) = (array.Beam, array.Specification.Service.Band);
        return new(
            array.Specification.IsLine,
            beam.Azimuth,
            beam.Elevation,
            Math.Min(band.Low, 1) * 0.8,
            Math.Max(band.High, 1) * 1.2,
            hertz
        );
    }

    public static SteeredPattern PatternOf(SteerableArray? array, ExploreRequest request) =>
        array is null ? throw new BadInputException("there is no single array to steer, or not yet")
        : Math.Abs(request.Steering.Azimuth) <= 180 && Math.Abs(request.Steering.Elevation) < 90 && request.Frequency is >= 0.005 and <= 200
            ? array.At(request.Steering, request.Frequency)
        : throw new BadInputException(
            "azimuth must lie from -180 to 180, elevation between -90 and 90, and frequency_ratio from 0.005 to 200"
        );

    public static double Floor(SteerableArray? array) => CaseCharts.Floor(array?.PeakSidelobeDb ?? -20) - 10;

    public static Exploration Explore(SteerableArray? array, ExploreRequest request)
    {
        var (pattern, (azimuth, elevation), floor) = (PatternOf(array, request), request.Steering, Floor(array));
        var widest = pattern.Specification.View.Azimuth > 90 || Math.Abs(azimuth) > 90 ? 180 : 90;
        var across = new PatternMap(pattern, new(new(-widest, elevation), new(widest, elevation)));
        if (pattern.Specification.IsLine)
        {
            var lobe = Marked(across.WorstLobe());
            return new([PlotData.Of(Cuts(floor, widest, lobe, ("in azimuth", across)))], lobe);
        }
        var all = Box.Centred(default, new Point(2 * widest, 180));
        var whole = new PatternMap(pattern, all);
        var worst = Marked(whole.WorstLobe());
        var window = request.Window is { } zoomed ? new Box(all.Clamp(zoomed.Low), all.Clamp(zoomed.High)) : all;
        window = window.Size is { X: > 1e-6, Y: > 1e-6 } ? window : all;
        var upwards = new PatternMap(pattern, new(new(azimuth, -90), new(azimuth, 90)));
        Figure[] figures =
        [
            Map(window == all ? whole : new PatternMap(pattern, window), window, floor, worst),
            Cuts(floor, widest, null, ("in azimuth", across), ("in elevation", upwards)),
        ];
        return new(Array.ConvertAll(figures, PlotData.Of), worst);
    }

    private static MarkedLobe? Marked((Bearing Direction, double LevelDb)? lobe) =>
        lobe is var ((azimuth, elevation), levelDb) ? new(azimuth, elevation, levelDb) : null;

    private static Figure Map(PatternMap map, Box window, double floor, MarkedLobe? worst)
    {
        var levels = new double[map.Azimuths.Length, map.Elevations.Length];
        for (var i = 0; i < map.Azimuths.Length; i++)
        {
            for (var j = 0; j < map.Elevations.Length; j++)
                levels[i, j] = Scalars.PowerDb(map.Levels[i, j]);
        }
        var plot = Charts.Plot(
            new Scale("azimuth (degrees)", window.Low.X, window.High.X),
            new Scale("elevation (degrees)", window.Low.Y, window.High.Y)
        );
        plot.DrawLevels(new(new(map.Azimuths[0], map.Elevations[0]), new(map.Azimuths[^1], map.Elevations[^1])), levels, floor + 10);
        plot.Draw(new(null, worst is null ? [] : [new(worst.Azimuth, worst.Elevation)], Stroke.Ring), OxyColors.Red);
        var sampling =
            map.IsResolved ? ""
            : map.IsPooled ? " Lobes are finer than the picture, so each point shows the highest near it; zoom in for more."
            : " Lobes are finer than the picture, so some are missed, and so may the worst be; zoom in for more.";
        return new("Steered pattern", $"{Relative} The ring marks the worst sidelobe in view.{sampling}", plot);
    }

    private static Figure Cuts(double floor, double widest, MarkedLobe? ring, params (string Name, PatternMap Map)[] cuts)
    {
        static IEnumerable<Point> Points(PatternMap cut) =>
            (cut.Azimuths.Length > 1 ? cut.Azimuths : cut.Elevations).Zip(cut.Levels.Cast<double>(), (angle, level) =>
                new Point(angle, Math.Round(Scalars.PowerDb(level), 2) + 0)
            );
        Curve[] curves = [.. cuts.Select(cut => new Curve(cut.Name, [.. Points(cut.Map)]))];
        var plot = Charts.Plot(new Scale("angle (degrees)", -widest, widest), Charts.Levels(floor, curves), curves);
        plot.Draw(new(null, ring is null ? [] : [new(ring.Azimuth, ring.LevelDb)], Stroke.Ring), OxyColors.Red);
        var remark = cuts.All(cut => cut.Map.IsResolved) ? "" : " Lobes are finer than these samples, so some are missed.";
        return new(
            "Steered cuts",
            $"{Relative}{(ring is null ? "" : $" The ring marks {Headline.Number(ring.LevelDb)} dB.")}{remark}",
            plot
        );
    }
}
