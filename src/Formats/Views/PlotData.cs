using ClusterOpt.Formats.Reports;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace ClusterOpt.Formats.Views;

/// <summary>Without a range, the data choose it.</summary>
internal sealed record AxisData(string Title, double? Min, double? Max, bool IsLog = false, bool IsHidden = false);

/// <param name="Title">With its unit.</param>
/// <param name="Min">The value of the first colour.</param>
/// <param name="Max">That of the last.</param>
/// <param name="Colours">Evenly spaced.</param>
internal sealed record ColourBar(string Title, double Min, double Max, string[] Colours);

/// <summary>A curve or a set of dots. A null is a gap.</summary>
internal sealed record SeriesData(string? Name, double?[] X, double?[] Y, Stroke Stroke, string? Colour, double Size)
{
    /// <summary>Each dot's place on the colour bar.</summary>
    public double?[]? Values { get; init; }

    /// <summary>Each dot's number.</summary>
    public string?[]? Labels { get; init; }

    public bool ShowsLabels { get; init; }
}

/// <summary>Values on a grid, in a row for each y.</summary>
internal sealed record MapData(double[] X, double[] Y, double?[][] Rows);

internal sealed record TextData(string Text, double X, double Y);

/// <summary>A figure as numbers, for the page to draw. It is read from the same model that the report draws.</summary>
internal sealed record PlotData(string Title, string Caption, AxisData X, AxisData Y, SeriesData[] Series)
{
    public ColourBar? ColourBar { get; init; }
    public MapData? Map { get; init; }
    public TextData[] Texts { get; init; } = [];

    /// <summary>The dots that stand for a study's runs.</summary>
    public RunDot[] Runs { get; init; } = [];

    /// <summary>Whether both axes have one scale.</summary>
    public bool IsToScale { get; init; }

    public static PlotData Of(Figure figure)
    {
        var plot = figure.Plot;
        var (x, y) = (Of(plot.Axes[0]), Of(plot.Axes[1]));
        return new(figure.Title, figure.Caption, x, y, [.. Joined(plot.Series.Select(Of).OfType<SeriesData>())])
        {
            ColourBar = plot.Axes.OfType<LinearColorAxis>().Select(Of).FirstOrDefault(),
            Map = plot.Series.OfType<HeatMapSeries>().Select(Of).FirstOrDefault(),
            Texts =
            [
                .. plot
                    .Annotations.OfType<TextAnnotation>()
                    .Select(note => new TextData(note.Text ?? "", note.TextPosition.X, note.TextPosition.Y)),
            ],
            Runs = [.. figure.Runs.Select(dot => dot with { X = Rounded(dot.X) ?? 0, Y = Rounded(dot.Y) ?? 0 })],
            IsToScale = !plot.IsLegendVisible && Math.Abs(((x.Max - x.Min) / (y.Max - y.Min) ?? 0) - 1) < 1e-9,
        };
    }

    /// <summary>Seven digits keep a line's finest detail, and halve the text.</summary>
    private static double? Rounded(double value) =>
        !double.IsFinite(value) ? null
        : Math.Abs(value) is > 1e-8 and < 1e7 ? Math.Round(value, 6 - (int)Math.Floor(Math.Log10(Math.Abs(value))))
        : value;

    private static string? Hex(OxyColor colour) => colour.A == 0 ? null : $"#{colour.R:x2}{colour.G:x2}{colour.B:x2}";

    private static AxisData Of(Axis axis) =>
        new(
            axis.Title ?? "",
            double.IsFinite(axis.Minimum) ? axis.Minimum : null,
            double.IsFinite(axis.Maximum) ? axis.Maximum : null,
            axis is LogarithmicAxis,
            !axis.IsAxisVisible
        );

    private static ColourBar Of(LinearColorAxis axis) =>
        new(axis.Title, axis.Minimum, axis.Maximum, [.. axis.Palette.Colors.Select(Hex).OfType<string>()]);

    /// <summary>The drawing's own values are clamped to its colours, and a reader wants the true ones.</summary>
    private static MapData Of(HeatMapSeries map)
    {
        var levels = map.Tag as double[,] ?? map.Data;
        var (columns, rows) = (levels.GetLength(0), levels.GetLength(1));
        double? Level(int i, int j) => double.IsFinite(levels[i, j]) ? Math.Round(levels[i, j], 2) + 0 : null;
        return new(
            Scalars.Spaced(map.X0, map.X1, columns),
            Scalars.Spaced(map.Y0, map.Y1, rows),
            [.. Enumerable.Range(0, rows).Select(j => Enumerable.Range(0, columns).Select(i => Level(i, j)).ToArray())]
        );
    }

    private static SeriesData? Of(Series series) =>
        series switch
        {
            LineSeries { Points: [_, ..] points } line => new(
                line.Title,
                [.. points.Select(point => Rounded(point.X))],
                [.. points.Select(point => Rounded(point.Y))],
                StrokeOf(line),
                Hex(line.Color),
                line.MarkerSize
            ),
            ScatterSeries { Points: [_, ..] points } dots => new(
                dots.Title,
                [.. points.Select(point => Rounded(point.X))],
                [.. points.Select(point => Rounded(point.Y))],
                Stroke.Dots,
                Hex(dots.MarkerFill),
                dots.MarkerSize
            )
            {
                Values = points.Exists(point => double.IsFinite(point.Value)) ? [.. points.Select(point => Rounded(point.Value))] : null,
                Labels = points[0].Tag is null ? null : [.. points.Select(point => point.Tag?.ToString())],
                ShowsLabels = dots.LabelFormatString is not null,
            },
            _ => null,
        };

    private static Stroke StrokeOf(LineSeries line) =>
        line switch
        {
            { LineStyle: LineStyle.None } => line.MarkerFill.A == 0 ? Stroke.Ring : Stroke.Dots,
            { LineStyle: LineStyle.Dash } => Stroke.Dashed,
            _ => line.MarkerType == MarkerType.None ? Stroke.Line : Stroke.Marked,
        };

    /// <summary>A thousand outlines of tiles draw far more quickly as one line with gaps.</summary>
    private static IEnumerable<SeriesData> Joined(IEnumerable<SeriesData> all) =>
        all.Index()
            .GroupBy(
                each => each.Item is { Name: null, Stroke: Stroke.Line } ? (each.Item.Colour, -1) : (null, each.Index),
                each => each.Item
            )
            .Select(alike =>
                alike.Skip(1).Any()
                    ? alike.First() with
                    {
                        X = [.. alike.SelectMany(line => line.X.Append(null))],
                        Y = [.. alike.SelectMany(line => line.Y.Append(null))],
                    }
                    : alike.First()
            );
}
