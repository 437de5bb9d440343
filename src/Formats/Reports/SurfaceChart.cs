using ClusterOpt.Formats.Text;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Series;

namespace ClusterOpt.Formats.Reports;

/// <summary>Elements on a curve in three dimensions, seen from in front, a little to the right and from above, with y upwards.</summary>
internal static class SurfaceChart
{
    private static readonly Direction Eye = new Bearing(32, 22).Direction;

    public static Figure Of(ArrayGeometry surface, Complex[] weights, Direction[]? unused = null)
    {
        var (right, up, _) = OrientedElements.Frame(Eye);
        Point Seen(Direction position) => new(position.Dot(right), position.Dot(up));
        Direction[] all = [.. surface.Positions, .. unused ?? []];
        var corner = new Direction(all.Min(p => p.U), all.Min(p => p.V), all.Min(p => p.W));
        var size = new ArrayGeometry(all).Size;
        (string Name, Direction Way, double Length)[] axes =
        [
            ("x", new(1, 0, 0), size.U),
            ("y", new(0, 1, 0), size.V),
            ("z", new(0, 0, 1), size.W),
        ];
        Point Tip(Direction way, double length) => Seen(corner + way * (length + 0.12 * size.Length));
        var bounds = Box.Around([.. all.Select(Seen), Seen(corner), .. axes.Select(axis => Tip(axis.Way, axis.Length))]);
        var plot = Charts.Map("", "", Box.Centred(bounds.Centre, bounds.Size * 1.25));
        foreach (var axis in plot.Axes)
            axis.IsAxisVisible = false;
        plot.PlotAreaBorderColor = OxyColors.Transparent;
        plot.AddColourBar("relative amplitude", 0, 1);
        foreach (var (name, way, length) in axes)
        {
            var tip = Tip(way, length);
            plot.Draw(new Curve(null, [Seen(corner), tip], Stroke.Dashed), Charts.Grey);
            plot.Annotations.Add(
                new TextAnnotation
                {
                    Text = name,
                    TextPosition = new(tip.X, tip.Y),
                    StrokeThickness = 0,
                    ClipByXAxis = false,
                }
            );
        }

        var gap = new Point(double.NaN, double.NaN);
        var normals = surface.Positions.Zip(surface.Normals ?? [], (at, normal) =>
            (Point[])[Seen(at), Seen(at + normal * (0.04 * size.Length)), gap]
        );
        plot.Draw(new Curve(null, normals.SelectMany(stroke => stroke)), OxyColors.DarkGray);
        var marker = Math.Clamp(55 / Math.Sqrt(all.Length), 1, 5);
        var off = new ScatterSeries
        {
            MarkerType = MarkerType.Circle,
            MarkerSize = marker / 2,
            MarkerFill = OxyColors.LightGray,
        };
        off.Points.AddRange((unused ?? []).Select(Seen).Select(p => new ScatterPoint(p.X, p.Y)));
        plot.Series.Add(off);
        var (dots, largest) = (new ScatterSeries { MarkerType = MarkerType.Circle }, weights.Max(Complex.Abs));

        // Nearer elements are larger.
        var (farthest, depth) = (all.Min(Eye.Dot), Math.Max(ArrayGeometry.Range(all, Eye), 1e-9));
        foreach (var (at, weight) in surface.Positions.Zip(weights))
        {
            var nearness = (at.Dot(Eye) - farthest) / depth;
            dots.Points.Add(new(Seen(at).X, Seen(at).Y, marker * (0.55 + 0.5 * nearness), Math.Min(weight.Magnitude / largest, 0.999)));
        }
        plot.Series.Add(dots);
        static string Side(double length) => Headline.Number(Math.Round(length, 2));
        return new Figure(
            "Layout",
            $"{surface.Count} elements over {Side(size.U)} by {Side(size.V)} by {Side(size.W)} wavelengths, coloured by amplitude. "
                + $"Nearer ones are larger{(surface.Normals is null ? "" : ", and strokes show the normals")}.",
            plot
        );
    }
}
