using ClusterOpt.Algorithms.Switching;

namespace ClusterOpt.Formats.Reports;

internal static class SwitchedFigures
{
    private const double Floor = -60;

    public static Figure Layout(SwitchedArray array, (string Name, SparseArray Array)[] arrays)
    {
        var plot = Charts.Plot(
            new Scale("x (wavelengths)"),
            new Scale("relative amplitude", -0.05, 1.05),
            arrays.Select(named => new Curve(
                named.Name,
                named.Array.Antennas.Zip(named.Array.Weights, (k, w) =>
                    new Point(k * array.Spacing, w.Magnitude / named.Array.Weights.Max(Complex.Abs))
                ),
                Stroke.Dots
            ))
        );
        plot.Draw(new Curve("all antennas", array.All.Select(k => new Point(k * array.Spacing, 0)), Stroke.Dots), OxyPlot.OxyColors.Silver);
        return new Figure("Layout", $"One antenna of every {array.GroupSize} is switched on at a time.", plot);
    }

    /// <summary>Each array's beam towards the target, in degrees.</summary>
    public static IEnumerable<BeamCuts> Beams(SwitchedArray array, (string Name, SparseArray Array)[] arrays, double target) =>
        arrays.Select(named => BeamCuts.Of(array.Layout(named.Array), new Bearing(target, 0)) with { Name = named.Name });

    /// <summary>The weights have unit gain, so the levels need no scaling.</summary>
    public static Figure Patterns(SwitchedArray array, (string Name, SparseArray Array)[] arrays, double? peakDb, Interferer[] interferers)
    {
        var angles = Scalars.Spaced(-90, 90, (int)Math.Clamp(60 * array.Length, 721, 4001));
        var curves = arrays.Select(named =>
        {
            var pattern = new Pattern(array.Layout(named.Array));
            return new Curve(
                named.Name,
                angles.Select(angle => new Point(angle, Scalars.PowerDb(pattern.Power(new Point(Scalars.SinDegrees(angle), 0)))))
            );
        });
        var plot = Charts.Plot(
            new Scale("angle from broadside (°)", -90, 90),
            new Scale("level (dB)", Floor),
            [.. curves, .. peakDb is { } peak ? [Charts.Level("peak sidelobe", peak, -90, 90)] : (Curve[])[]]
        );
        foreach (var (index, interferer) in interferers.Index())
            plot.Draw(
                new Curve(index == 0 ? "interferers" : null, [new(interferer.Angle, Floor), new(interferer.Angle, 0)], Stroke.Dashed),
                Charts.Grey
            );
        return new Figure("Pattern", "Relative to the gain towards the target.", plot);
    }
}
