using ClusterOpt.Algorithms.Mimo;

namespace ClusterOpt.Formats.Reports;

internal static class MimoCharts
{
    private const int Pixels = 281;

    public static IEnumerable<Figure> Of(MimoDesign design, MimoJob? job) =>
        [Board(design, job), LayoutCharts.Amplitudes(design.Virtual.Layout) with { Title = "Virtual array" }, Ambiguity(design.Virtual)];

    public static IEnumerable<Figure> Simulations(MimoDesign design, MimoJob? job)
    {
        if (design.Doa is { } curve)
            yield return DirectionFindingCharts.Of(("one target", curve)).First();
        if (design.WeakTargetsFound is not { } found || job?.Doa is not { } settings)
            yield break;
        yield return new Figure(
            "Two targets",
            FormattableString.Invariant($"The second is {job.WeakerTargetDb:0.#} dB weaker. Each must be found within half a main lobe."),
            Charts.Plot(
                new Scale("SNR of the stronger, per virtual channel (dB)"),
                new Scale("both found (%)", 0, 102),
                new Curve(null, settings.SnrsDb.Zip(found, (snr, share) => new Point(snr, 100 * share)), Stroke.Marked)
            )
        );
    }

    private static Figure Board(MimoDesign design, MimoJob? job)
    {
        (IReadOnlyList<Point> Antennas, MimoSide? Side)[] sides = [(design.Transmit, job?.Transmit), (design.Receive, job?.Receive)];
        var bounds = Box.Around([.. sides.SelectMany(side => side.Antennas.Concat(side.Side?.Aperture.Outline ?? []))]);
        var plot = Charts.Map("x (wavelengths)", "y (wavelengths)", Box.Centred(bounds.Centre, bounds.Size * 1.1 + new Point(0.2, 0.2)));
        foreach (var (i, (antennas, side)) in sides.Index())
        {
            if (side is not null)
                plot.DrawAperture(side.Aperture);
            foreach (var antenna in side?.Footprint is { X: > 0 } ? antennas : [])
                plot.Draw(Charts.Closed(Box.Centred(antenna, side?.Footprint ?? default).Corners), Charts.Colours[1 - i]);
            plot.Draw(new Curve(null, antennas, i == 0 ? Stroke.Ring : Stroke.Dots), Charts.Colours[1 - i]);
        }
        return new Figure(
            "Board",
            "Orange rings are transmitters, and blue dots receivers."
                + (job?.MinSeparation is null ? " Either side may be moved as a whole." : ""),
            plot
        );
    }

    private static Figure Ambiguity(ArrayDesign array)
    {
        var (pattern, limit) = (new Pattern(array.Layout), array.Service.FieldOfView.Azimuth);
        var (floor, sines) = (
            10 * Math.Floor((array.Metrics.PeakSidelobeDb ?? -10) / 10) - 10,
            Array.ConvertAll(Scalars.Spaced(-limit, limit, Pixels), Scalars.SinDegrees)
        );
        var gains = Array.ConvertAll(sines, u => Scalars.Square(array.Service.Element.At(Direction.FromSines(new Point(u, 0)), 1)) + 1e-12);
        var (data, beam) = (new double[Pixels, Pixels], pattern.Power(default));
        for (var i = 0; i < Pixels; i++)
        {
            for (var j = 0; j < Pixels; j++)
                data[i, j] = Scalars.PowerDb(pattern.Power(new Point(sines[j] - sines[i], 0)) / beam * gains[j] / gains[i]);
        }
        var window = Box.Centred(default, new Point(2 * limit, 2 * limit));
        var plot = Charts.Map("azimuth of the target (degrees)", "azimuth looked at (degrees)", window);
        plot.DrawLevels(window, data, floor);
        return new Figure("Ambiguity", "How much one direction looks like another, at zero elevation and the design frequency.", plot);
    }
}
