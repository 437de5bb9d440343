using System.Globalization;
using System.Text;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace ClusterOpt.Formats.Reports;

internal enum Stroke
{
    Line,
    Dashed,
    Marked,
    Dots,
    Ring,
}

internal sealed record Curve(string? Name, IEnumerable<Point> Points, Stroke Stroke = Stroke.Line);

/// <summary>An axis's title, with its unit, and its range where the data should not choose it.</summary>
internal sealed record Scale(string Title, double Min = double.NaN, double Max = double.NaN, bool IsLog = false, bool IsWhole = false);

/// <summary>The house style on top of OxyPlot.</summary>
internal static class Charts
{
    /// <summary>Okabe and Ito's colours and then four of Tol's, which stay apart for colour-blind readers.</summary>
    public static readonly OxyColor[] Colours =
    [
        .. (
            (string[])["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#882255", "#999933", "#332288"]
        ).Select(OxyColor.Parse),
    ];

    public static readonly OxyColor Grey = OxyColor.Parse("#566173");

    /// <summary>A curve's name is cut to so many characters, which fit one row of the legend.</summary>
    private const int LongestName = 56;

    /// <summary>In dB. On a shorter axis, a flat curve's rounding would look like a cliff.</summary>
    private const double LeastLevelSpan = 2;

    /// <summary>An axis of levels from a floor to above the highest of these curves.</summary>
    public static Scale Levels(double floor, IEnumerable<Curve> curves)
    {
        var highest = curves.SelectMany(curve => curve.Points).Select(point => point.Y).Where(double.IsFinite).DefaultIfEmpty().Max();
        return new("level (dB)", floor, Math.Clamp(Math.Round(highest), 0, 30) + 3);
    }

    public static PlotModel Plot(Scale x, Scale y, params IEnumerable<Curve> curves)
    {
        var plot = new PlotModel
        {
            DefaultFont = TextRuler.Fonts,
            DefaultFontSize = 13,
            Culture = CultureInfo.InvariantCulture,
            PlotAreaBorderColor = Grey,
            Axes = { Axis(x, AxisPosition.Bottom), Axis(y, AxisPosition.Left) },
            Legends =
            {
                new Legend
                {
                    LegendPlacement = LegendPlacement.Outside,
                    LegendPosition = LegendPosition.TopCenter,
                    LegendOrientation = LegendOrientation.Horizontal,
                },
            },
        };
        Curve[] all = [.. curves];
        var colours = all.Length <= Colours.Length ? Colours : [.. OxyPalettes.Rainbow(all.Length).Colors];
        foreach (var (curve, colour) in all.Zip(colours))
            plot.Draw(curve, colour);
        plot.Legends[0].LegendFontSize = all.Count(curve => curve.Name is not null) > 6 ? 10 : 12;
        Widen(plot.Axes[1], [.. plot.Series.OfType<LineSeries>().SelectMany(line => line.Points).Select(p => p.Y).Where(double.IsFinite)]);
        return plot;
    }

    /// <summary>A square plot with one scale on both axes, and room for a colour bar.</summary>
    public static PlotModel Map(string xTitle, string yTitle, Box window)
    {
        var square = Box.Centred(window.Centre, new Point(window.LongerSide, window.LongerSide));
        var plot = Plot(new Scale(xTitle, square.Low.X, square.High.X), new Scale(yTitle, square.Low.Y, square.High.Y));
        plot.Padding = new OxyThickness(0);
        plot.PlotMargins = new OxyThickness(80, 10, 120, 50);
        plot.IsLegendVisible = false;
        return plot;
    }

    public static void AddColourBar(this PlotModel plot, string title, double min, double max, OxyPalette? palette = null) =>
        plot.Axes.Add(
            new LinearColorAxis
            {
                Position = AxisPosition.Right,
                Title = title,
                Minimum = min,
                Maximum = max,
                Palette = palette ?? OxyPalettes.Viridis(64),
                InvalidNumberColor = OxyColors.Transparent,
                AxisTitleDistance = 10,
            }
        );

    public static void Draw(this PlotModel plot, Curve curve, OxyColor colour)
    {
        var series = new LineSeries
        {
            Title = curve.Name is null ? null : Printable(curve.Name),
            Color = colour,
            StrokeThickness = 1.5,
            LineStyle = curve.Stroke switch
            {
                Stroke.Dashed => LineStyle.Dash,
                Stroke.Dots or Stroke.Ring => LineStyle.None,
                _ => LineStyle.Solid,
            },
            MarkerType = curve.Stroke is Stroke.Line or Stroke.Dashed ? MarkerType.None : MarkerType.Circle,
            MarkerSize = curve.Stroke == Stroke.Ring ? 7 : 3,
            MarkerFill = curve.Stroke == Stroke.Ring ? OxyColors.Transparent : colour,
            MarkerStroke = colour,
            MarkerStrokeThickness = curve.Stroke == Stroke.Ring ? 2 : 0,
        };
        series.Points.AddRange(curve.Points.Select(point => new DataPoint(point.X, point.Y)));
        plot.Series.Add(series);
    }

    public static void DrawAperture(this PlotModel plot, Aperture aperture)
    {
        plot.Draw(Closed(aperture.Outline), Grey);
        foreach (var keepOut in aperture.KeepOuts)
            plot.Draw(Closed(keepOut.Outline, Stroke.Dashed), Colours[1]);
    }

    /// <summary>Levels in dB over a window, with x as the first index.</summary>
    public static void DrawLevels(this PlotModel plot, Box window, double[,] levels, double floor)
    {
        var shown = new double[levels.GetLength(0), levels.GetLength(1)];
        for (var i = 0; i < shown.GetLength(0); i++)
        {
            for (var j = 0; j < shown.GetLength(1); j++)
                shown[i, j] = Math.Clamp(levels[i, j], floor + 0.01, -0.01);
        }
        plot.AddColourBar("level (dB)", floor, 0);
        plot.Series.Add(
            new HeatMapSeries
            {
                X0 = window.Low.X,
                X1 = window.High.X,
                Y0 = window.Low.Y,
                Y1 = window.High.Y,
                Data = shown,
                Tag = levels,
                Interpolate = true,
            }
        );
    }

    /// <summary>A map of levels over a window of azimuths and elevations, with a ring on any marked direction.</summary>
    public static PlotModel OverBearings(Box window, (int X, int Y) size, Func<Bearing, double> levelDb, double floor, Bearing? mark)
    {
        var azimuths = Scalars.Spaced(window.Low.X, window.High.X, size.X);
        var elevations = Scalars.Spaced(window.Low.Y, window.High.Y, size.Y);
        var levels = new double[azimuths.Length, elevations.Length];
        for (var i = 0; i < azimuths.Length; i++)
        {
            for (var j = 0; j < elevations.Length; j++)
                levels[i, j] = levelDb(new(azimuths[i], elevations[j]));
        }
        var plot = Plot(
            new Scale("azimuth (degrees)", window.Low.X, window.High.X),
            new Scale("elevation (degrees)", window.Low.Y, window.High.Y)
        );
        plot.DrawLevels(window, levels, floor);
        plot.Draw(new Curve(null, mark is var (azimuth, elevation) ? [new(azimuth, elevation)] : [], Stroke.Ring), OxyColors.Red);
        return plot;
    }

    public static Curve Level(string name, double level, double from, double to) =>
        new(name, [new(from, level), new(to, level)], Stroke.Dashed);

    public static Curve Closed(IReadOnlyList<Point> outline, Stroke stroke = Stroke.Line) => new(null, [.. outline, outline[0]], stroke);

    public static Figure? Progress(Objective objective, Milestone[] history, long units, RunLog log)
    {
        if (history.Length == 0)
            return null;
        var isTimed = log.ProcessorSeconds > 0;
        double Effort(long done) => isTimed ? Math.Max(log.SecondsAt(done, units), log.ProcessorSeconds / 1000) : done;
        var steps = history.SelectMany(
            (milestone, i) =>
                (Point[])
                    [
                        new(Effort(milestone.Units), Shown(milestone)),
                        new(Effort(i + 1 < history.Length ? history[i + 1].Units : units), Shown(milestone)),
                    ]
        );
        return new Figure(
            "Search progress",
            "The best value found so far, as the search ranked it. If it still improves at the right, more effort may pay.",
            Plot(
                isTimed ? new Scale("processor time (s)", IsLog: true) : new Scale("work units done", 0, IsWhole: true),
                new Scale(objective.Unit.Length > 0 ? $"{objective.Name} ({objective.Unit})" : objective.Name, IsLog: objective.IsError),
                new Curve(null, steps),
                new Curve(null, [new(Effort(units), Shown(history[^1]))], Stroke.Dots)
            )
        );

        double Shown(Milestone milestone) => objective.IsError ? OnLogScale(milestone.Score) : milestone.Score;
    }

    /// <summary>An exact zero has no place on a logarithmic axis.</summary>
    public static double OnLogScale(double value) => Math.Max(value, 1e-17);

    /// <summary>Users' text may be long, and may hold characters that XML cannot.</summary>
    private static string Printable(string text)
    {
        var letters = text.EnumerateRunes()
            .Select(letter => Rune.IsControl(letter) || letter.Value is 0xFFFE or 0xFFFF ? new(' ') : letter)
            .ToArray();
        return letters.Length <= LongestName ? string.Concat(letters) : $"{string.Concat(letters[..(LongestName - 1)])}…";
    }

    /// <summary>Any other axis that its values choose spans at least some per cent of them.</summary>
    private static void Widen(Axis axis, double[] values)
    {
        if (values.Length == 0 || axis is not { Minimum: double.NaN, MinimumRange: 0 })
            return;
        if (axis is not LogarithmicAxis)
            axis.MinimumRange = Math.Max(0.05 * values.Max(Math.Abs), axis.MinimumMajorStep);
        else if (values.Max() < 4 * values.Min())
            (axis.Minimum, axis.Maximum) = (values.Min() / 2, values.Max() * 2);
    }

    private static Axis Axis(Scale scale, AxisPosition position)
    {
        Axis axis = scale.IsLog
            ? new LogarithmicAxis
            {
                LabelFormatter = value => value.ToString(value is >= 0.01 and < 1e6 ? "0.##" : "0.#e+0", CultureInfo.InvariantCulture),
            }
            : new LinearAxis();
        (axis.Position, axis.Title, axis.Minimum, axis.Maximum) = (position, Printable(scale.Title), scale.Min, scale.Max);
        axis.MinimumRange = scale is { IsLog: false, Min: double.NaN } && scale.Title.Contains("(dB") ? LeastLevelSpan : 0;
        (axis.MajorGridlineStyle, axis.MajorGridlineColor, axis.MinorTickSize) = (LineStyle.Solid, OxyColor.Parse("#E6E9EE"), 0);
        (axis.MinimumPadding, axis.MaximumPadding, axis.AxisTitleDistance) = (0.04, 0.04, 10);
        (axis.MinimumMajorStep, axis.IntervalLength) = (scale.IsWhole ? 1 : 0, position == AxisPosition.Left ? 45 : 60);
        return axis;
    }
}
