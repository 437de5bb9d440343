using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Reports;

/// <summary>What a co-array adds to a design or an evaluation.</summary>
internal static class CoarrayPresenter
{
    private const int MostDots = 20_000;

    public static Presentation With(this Presentation shown, Coarray coarray, MusicEstimate? doa)
    {
        var lags = new
        {
            CoarrayLags = coarray.Lags,
            CoarrayHoles = coarray.Holes,
            CoarrayContiguous = coarray.Contiguous,
            CoarrayRedundancy = coarray.Redundancy,
        };
        var found = Json.Object(
            doa is null
                ? null
                : new
                {
                    DoaSources = doa.SourcesDeg.Length,
                    DoaResolved = doa.Resolved,
                    DoaRmseDeg = doa.RmseDeg,
                }
        );
        return shown with
        {
            Metrics = Json.Object(shown.Metrics, lags, found),
            Details = Json.Object(shown.Details, doa is null ? null : new { DoaAnglesDeg = doa.AnglesDeg }),
            Headlines = [.. shown.Headlines, .. Json.Object(lags, found).Select(metric => new Headline(metric.Key))],
            Figures = () => [.. shown.Figures(), Lags(coarray), .. doa is null ? (Figure[])[] : [Spectrum(doa)]],
        };
    }

    private static Figure Lags(Coarray coarray)
    {
        var stride = (coarray.Lags + coarray.Holes) / MostDots + 1;
        var points = coarray.Points().Where((_, i) => i % stride == 0).ToArray();
        var plot = coarray.IsLine
            ? Charts.Plot(new Scale("lag (wavelengths)"), new Scale("filled", -0.2, 1.2, IsWhole: true))
            : LayoutCharts.Frame(Box.Around([.. points.Select(point => point.At)]));
        foreach (var isHole in (bool[])[false, true])
        {
            var dots = points.Where(point => point.IsHole == isHole).Select(point => point.At);
            var curve = new Curve(null, coarray.IsLine ? dots.Select(at => at with { Y = isHole ? 0 : 1 }) : dots, Stroke.Dots);
            plot.Draw(curve, Charts.Colours[isHole ? 1 : 0]);
        }
        var sampled = stride > 1 ? $" One point in {stride} is drawn." : "";
        return new("Co-array", $"{coarray.Lags} lags in blue, and {coarray.Holes} holes in orange.{sampled}", plot);
    }

    private static Figure Spectrum(MusicEstimate doa) =>
        new(
            "Co-array MUSIC",
            "The spectrum of one simulated record. Each source should have a peak below it.",
            Charts.Plot(
                new Scale("angle (degrees)", -90, 90),
                new Scale("level (dB)"),
                new Curve("spectrum", doa.Spectrum),
                new Curve("sources", doa.SourcesDeg.Select(angle => new Point(angle, 2)), Stroke.Dots)
            )
        );
}
