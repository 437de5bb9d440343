using ClusterOpt.Formats.Text;
using OxyPlot;

namespace ClusterOpt.Formats.Reports;

/// <summary>The pictures that every array gets: its pattern and two cuts.</summary>
internal static class ArrayFigures
{
    private const int Pixels = 281,
        CutPoints = 1200;

    public static IEnumerable<Figure> Pattern(
        Layout layout,
        SidelobeRegion region,
        ArrayMetrics metrics,
        double[]? heights = null,
        Box? view = null,
        bool behind = false
    )
    {
        var pattern = new Pattern(layout, heights);
        var (steer, isFolded) = (region.Map?.Service.Steer ?? default, region.Map?.Service.IsPlain == false);
        var space = isFolded ? "offset from the beam" : "sine space";
        var window = view ?? Box.Around([.. Scalars.Spaced(0, Math.Tau, 361).Select(region.Reach.Rim)]);
        var lobes = window.LongerSide * layout.Bounds.LongerSide;
        var beamPower = Math.Max(Power(region.Beam), 1e-300);
        var floor = 10 * Math.Floor((Math.Clamp(metrics.PeakSidelobeDb ?? -20, -150, -10) - 15) / 10);
        Point? worst = metrics is { PeakSidelobeU: { } u, PeakSidelobeV: { } v } ? new Point(u, v) - steer : null;
        if (!region.IsLine)
            yield return Map();
        List<Curve> cuts = [new("along u", [.. Cut(window.Low.X, window.High.X, t => region.Beam with { X = t })])];
        if (!region.IsLine)
            cuts.Add(new("along v", [.. Cut(window.Low.Y, window.High.Y, t => region.Beam with { Y = t })]));
        if (metrics.PeakSidelobeDb is { } peak)
            cuts.Add(Charts.Level("peak sidelobe", peak, Math.Min(window.Low.X, window.Low.Y), Math.Max(window.High.X, window.High.Y)));
        if (region.IsLine && worst is { } onLine)
            cuts.Add(new(null, [new(onLine.X, Level(onLine))], Stroke.Ring));
        yield return new Figure(
            "Cuts through the beam",
            region.IsLine ? "The ring marks the worst sidelobe." : "The worst sidelobe need not lie on either cut.",
            Charts.Plot(new Scale(region.IsLine ? $"u ({space})" : $"u or v ({space})"), Charts.Levels(floor - 10, cuts), cuts)
        );

        double Power(Point q) => pattern.Field(q.X, q.Y, heights is null ? 0 : Direction.FromSines(q).W * (behind ? -1 : 1)).Power();

        double Level(Point q) => Weighted(q, Scalars.PowerDb(Power(q) / beamPower));

        double Weighted(Point q, double level) =>
            region.Reach.Contains(q * (1 - 1e-9)) ? level + Scalars.PowerDb(Scalars.Square(region.Weight(q))) : double.NaN;

        // Where lobes are finer than the picture, each point shows the highest of several samples, so that no lobe hides.
        IEnumerable<Point> Cut(double from, double to, Func<double, Point> direction)
        {
            var pool = (int)Math.Clamp(6 * lobes / CutPoints, 1, 40);
            return Scalars
                .Spaced(from, to, CutPoints * pool)
                .Chunk(pool)
                .Select(near => new Point(near.Average(), near.Max(t => Level(direction(t)))));
        }

        Figure Map()
        {
            var plot = Charts.Map($"u ({space})", $"v ({space})", window);
            var levels = heights is null ? PooledLevels(layout, window, (int)Math.Clamp(3 * lobes / Pixels, 1, 7) | 1, beamPower) : null;
            double[] us = Scalars.Spaced(window.Low.X, window.High.X, Pixels),
                vs = Scalars.Spaced(window.Low.Y, window.High.Y, Pixels);
            var data = new double[Pixels, Pixels];
            for (var i = 0; i < Pixels; i++)
            {
                for (var j = 0; j < Pixels; j++)
                {
                    var q = new Point(us[i], vs[j]);
                    data[i, j] = levels is null ? Level(q) : Weighted(q, levels[i, j]);
                }
            }
            plot.DrawLevels(window, data, floor);
            if (region.Radius > 1 && !isFolded)
                plot.Draw(Charts.Closed(Aperture.Circle(1).Outline, Stroke.Dashed), OxyColors.White);
            plot.Draw(new Curve(null, worst is { } at ? [at] : [], Stroke.Ring), OxyColors.Red);
            return new Figure(
                "Pattern",
                (
                    worst is null
                        ? "There is no sidelobe."
                        : $"The ring marks the worst sidelobe, {Headline.Number(metrics.PeakSidelobeDb ?? 0)} dB."
                )
                    + (
                        isFolded ? " Each offset shows its worst level over the band and the scan, with the element's pattern."
                        : region.Radius > 1 ? " Lobes beyond the dashed circle come into view when the beam is steered."
                        : ""
                    ),
                plot
            );
        }
    }

    /// <summary>Array factors on the cut through a beam along u, each relative to its own value there. The first is drawn solid.</summary>
    public static Figure Compared(string title, Point beam, params (string Name, Layout Layout)[] arrays)
    {
        var widest = arrays.Max(array => array.Layout.Bounds.Size.X);
        var us = Scalars.Spaced(-1, 1, (int)Math.Clamp(16 * widest, CutPoints, 4 * CutPoints));
        Curve Of((string Name, Layout Layout) array, int index)
        {
            var pattern = new Pattern(array.Layout);
            double LevelDb(double u) => Scalars.PowerDb(pattern.Power(beam with { X = u }) / pattern.Power(beam));
            return new(array.Name, [.. us.Select(u => new Point(u, LevelDb(u)))], index == 0 ? Stroke.Line : Stroke.Dashed);
        }
        Curve[] curves = [.. arrays.Select(Of)];
        var floor = 10 * Math.Floor(curves.Min(curve => Scalars.Quantile(curve.Points.Select(point => point.Y), 0.5)) / 10) - 20;
        return new Figure(
            title,
            "Array factors on the cut through the beam along u.",
            Charts.Plot(new Scale("u (sine space)", -1, 1), new Scale("level (dB)", Math.Max(floor, -160), 3), curves)
        );
    }

    private static double[,] PooledLevels(Layout layout, Box window, int pool, double beamPower)
    {
        var half = Pixels * pool / 2;
        var step = window.Size * (1.0 / ((Pixels - 1) * pool));
        var powers = new double[Pixels, Pixels];
        var rows = GridPattern.Rows(
            layout.Steered(window.Centre * -1),
            Scalars.Spaced(-half * step.X, half * step.X, 2 * half + 1),
            step.Y,
            half
        );
        foreach (var (i, row) in rows.Index())
        {
            for (var j = 0; j < row.Length; j++)
                powers[i / pool, j / pool] = Math.Max(powers[i / pool, j / pool], row[j]);
        }
        for (var k = 0; k < powers.Length; k++)
            powers[k / Pixels, k % Pixels] = Scalars.PowerDb(powers[k / Pixels, k % Pixels] / beamPower);
        return powers;
    }
}
