using ClusterOpt.Formats.Reports;
using OxyPlot;

namespace ClusterOpt.Formats.Views;

/// <summary>A chart with the levels that it shows, so that a client can tell the one under the pointer.</summary>
/// <param name="Chart">The picture.</param>
/// <param name="Area">The left, top, width and height of its plot, as shares of the picture's.</param>
/// <param name="Levels">By azimuth and then by elevation, each evenly from −90° to 90°. A cut has one elevation.</param>
internal sealed record Readable(Chart Chart, double[] Area, double[][] Levels);

internal sealed record DrawnExploration(Readable[] Plots);

/// <summary>The <see cref="Explorer"/>'s pattern as pictures on fixed grids, for clients that draw nothing themselves.</summary>
internal static class DrawnExplorer
{
    private const int MapSteps = 180,
        CutSteps = 1800;

    public static DrawnExploration Draw(SteerableArray? array, ExploreRequest request)
    {
        var (pattern, steering, floor) = (Explorer.PatternOf(array, request), request.Steering, Explorer.Floor(array));
        double[][] Levels(int steps, double[] elevations) =>
            [
                .. Scalars
                    .Spaced(-90, 90, steps + 1)
                    .Select(azimuth => Array.ConvertAll(elevations, elevation => Math.Round(pattern.LevelDb(new(azimuth, elevation)), 2))),
            ];
        var cut = Levels(CutSteps, [steering.Elevation]);
        var curve = new Curve(null, [.. cut.Select((level, i) => new Point(180.0 * i / CutSteps - 90, level[0]))]);
        var line = Read("Cut in azimuth", Charts.Plot(new Scale("azimuth (degrees)", -90, 90), Charts.Levels(floor, [curve]), curve), cut);
        if (pattern.Specification.IsLine)
            return new([line]);
        var (window, levels) = (Box.Centred(default, new Point(180, 180)), Levels(MapSteps, Scalars.Spaced(-90, 90, MapSteps + 1)));
        var (map, data) = (Charts.Map("azimuth (degrees)", "elevation (degrees)", window), new double[MapSteps + 1, MapSteps + 1]);
        for (var k = 0; k < data.Length; k++)
            data[k / (MapSteps + 1), k % (MapSteps + 1)] = levels[k / (MapSteps + 1)][k % (MapSteps + 1)];
        map.DrawLevels(window, data, floor);
        return new([Read("Pattern", map, levels), line]);
    }

    private static Readable Read(string title, PlotModel plot, double[][] levels)
    {
        // Drawing lays the plot out, so it must come first.
        var chart = Chart.Of(new Figure(title, "Relative to the beam, with the element's pattern.", plot));
        var area = plot.PlotArea;
        return new(
            chart,
            [area.Left / HtmlReport.Width, area.Top / HtmlReport.Height, area.Width / HtmlReport.Width, area.Height / HtmlReport.Height],
            levels
        );
    }
}
