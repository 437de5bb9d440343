using ClusterOpt.Formats.Text;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace ClusterOpt.Formats.Reports;

/// <summary>Where the elements stand, with their numbers, amplitudes and phases.</summary>
internal static class LayoutCharts
{
    private const string InWavelengths = " (wavelengths)";

    /// <summary>More numbers than these would run into each other.</summary>
    private const int MostNumbered = 100,
        MostNumberedOnLine = 32;

    public static Figure Amplitudes(Layout layout, Aperture? aperture = null, IEnumerable<Point[]>? tiles = null, Point[]? unused = null)
    {
        var bounds = Box.Around([.. layout.Positions, .. aperture?.Outline ?? [], .. tiles?.SelectMany(tile => tile) ?? []]);
        var largest = layout.Weights.Max(Complex.Abs);
        var amplitudes = Array.ConvertAll(layout.Weights, w => w.Magnitude / largest);
        if (bounds.Size.Y == 0 && layout.Count > 1)
            return OnLine([.. layout.Positions.Zip(amplitudes, (p, a) => new Point(p.X, a))], bounds, aperture, unused ?? []);
        var plot = Frame(bounds);
        plot.AddColourBar("relative amplitude", 0, 1);
        foreach (var tile in tiles ?? [])
            plot.Draw(Charts.Closed(tile), Charts.Grey);
        if (aperture is not null)
            plot.DrawAperture(aperture);
        var dots = Dots(layout.Positions, n => Math.Min(amplitudes[n], 0.999), layout.Count <= MostNumbered);
        dots.MarkerSize = tiles is null ? dots.MarkerSize : Math.Min(dots.MarkerSize, 3);
        var off = new ScatterSeries
        {
            MarkerType = MarkerType.Circle,
            MarkerSize = dots.MarkerSize / 2,
            MarkerFill = OxyColors.LightGray,
        };
        off.Points.AddRange((unused ?? []).Select(site => new ScatterPoint(site.X, site.Y)));
        plot.Series.Add(off);
        plot.Series.Add(dots);
        return new Figure(
            "Layout",
            $"{layout.Count} elements, coloured by amplitude{(aperture is null ? "" : ", inside the aperture")}."
                + (aperture?.KeepOuts.Length > 0 ? " Dashed outlines are keep-outs." : ""),
            plot
        );
    }

    /// <summary>A plane's stand on its layout, and any other array's against the elements' numbers.</summary>
    public static Figure Phases(Layout layout, bool isFlat)
    {
        const string Caption = "As applied, with the steering.";
        int[] driven = [.. Enumerable.Range(0, layout.Count).Where(n => layout.Weights[n] != 0)];
        double Degrees(int n) => double.RadiansToDegrees(layout.Weights[n].Phase);
        if (!isFlat || layout.Bounds.Size.X == 0 || layout.Bounds.Size.Y == 0)
        {
            var phases = new Curve(null, driven.Select(n => new Point(n, Degrees(n))), Stroke.Dots);
            return new(
                "Phases",
                Caption,
                Charts.Plot(new Scale("element", IsWhole: true), new Scale("phase (degrees)", -190, 190), phases)
            );
        }
        var plot = Frame(layout.Bounds);
        plot.AddColourBar("phase (degrees)", -180, 180, OxyPalettes.Hue(72));
        plot.Series.Add(Dots([.. driven.Select(n => layout.Positions[n])], i => Math.Clamp(Degrees(driven[i]), -179.9, 179.9), false));
        return new("Phases", Caption, plot);
    }

    /// <summary>An empty map around a box, with a margin.</summary>
    public static PlotModel Frame(Box bounds) =>
        Charts.Map($"x{InWavelengths}", $"y{InWavelengths}", Box.Centred(bounds.Centre, bounds.Size * 1.1 + new Point(0.2, 0.2)));

    /// <summary>Redraws a figure's wavelengths in the given unit, or else in millimetres, or from a few metres on in metres.</summary>
    public static Figure WithLengths(Figure figure, double? wavelength, LengthUnit? given = null)
    {
        var (plot, axes) = (
            figure.Plot,
            figure.Plot.Axes.Where(axis => axis.Title?.EndsWith(InWavelengths, StringComparison.Ordinal) == true)
        );
        Axis[] lengths = [.. axes];
        if (wavelength is not { } metres || lengths.Length == 0 || given == LengthUnit.Wavelength)
            return figure;
        if (!plot.Series.All(series => series is LineSeries or ScatterSeries))
            return figure;
        var xs = plot
            .Series.OfType<LineSeries>()
            .SelectMany(line => line.Points.Select(point => point.X))
            .Concat(plot.Series.OfType<ScatterSeries>().SelectMany(dots => dots.Points.Select(point => point.X)));
        var (unit, size) =
            given?.Metres is { } inMetres ? (given.Name, metres / inMetres)
            : xs.Any(x => Math.Abs(x) * metres > 2) ? ("m", metres)
            : ("mm", 1000 * metres);
        foreach (var axis in lengths)
            (axis.Title, axis.Minimum, axis.Maximum) = (
                axis.Title.Replace(InWavelengths, $" ({unit})"),
                axis.Minimum * size,
                axis.Maximum * size
            );
        var scale = new Point(lengths.Any(axis => axis.IsHorizontal()) ? size : 1, lengths.Any(axis => axis.IsVertical()) ? size : 1);
        foreach (var series in plot.Series)
            Stretch(series, scale);
        return figure with { Caption = $"{figure.Caption} A wavelength is {Headline.Number(size)} {unit}." };
    }

    private static void Stretch(Series series, Point by)
    {
        for (var i = 0; series is LineSeries { Points: var line } && i < line.Count; i++)
            line[i] = new(line[i].X * by.X, line[i].Y * by.Y);
        for (var i = 0; series is ScatterSeries { Points: var dots } && i < dots.Count; i++)
            dots[i] = new(dots[i].X * by.X, dots[i].Y * by.Y, dots[i].Size, dots[i].Value, dots[i].Tag);
    }

    private static Figure OnLine(Point[] elements, Box bounds, Aperture? aperture, Point[] unused)
    {
        Point OnAxis(double x) => new(x, aperture?.Contains(bounds.Low with { X = x }) == false ? double.NaN : 0.01);
        var plot = Charts.Plot(new Scale($"x{InWavelengths}"), new Scale("relative amplitude", 0, 1.1));
        var dots = Dots(elements, _ => double.NaN, elements.Length <= MostNumberedOnLine);
        (dots.Title, dots.MarkerFill, dots.MarkerSize, dots.MarkerStrokeThickness) = ("elements", Charts.Colours[0], 3, 0);
        plot.Series.Add(dots);
        plot.Draw(
            new(aperture is null ? "extent" : "aperture", Scalars.Spaced(bounds.Low.X, bounds.High.X, 600).Select(OnAxis)),
            Charts.Colours[1]
        );
        plot.Draw(new(unused.Length > 0 ? "off" : null, unused.Select(site => site with { Y = 0.03 }), Stroke.Dots), Charts.Colours[2]);
        return new("Layout", "Each element's position along the line, and its amplitude.", plot);
    }

    /// <summary>Numbers count from 0, as the rows of elements.csv and the key failed do.</summary>
    private static ScatterSeries Dots(Point[] positions, Func<int, double> colour, bool isNumbered)
    {
        var dots = new ScatterSeries
        {
            MarkerType = MarkerType.Circle,
            MarkerSize = Math.Clamp(55 / Math.Sqrt(positions.Length), 1, 5),
            MarkerStroke = Charts.Grey,
            MarkerStrokeThickness = 0.5,
            LabelFormatString = isNumbered ? "{Tag}" : null,
            LabelMargin = 5,
            FontSize = 8,
            TextColor = Charts.Grey,
        };
        dots.Points.AddRange(positions.Select((p, n) => new ScatterPoint(p.X, p.Y, value: colour(n), tag: n)));

        // Labels are formatted from the items of a source alone.
        dots.ItemsSource = dots.Points;
        return dots;
    }
}
