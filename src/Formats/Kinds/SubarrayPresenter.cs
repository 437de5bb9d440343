using ClusterOpt.Algorithms.Subarrays;
using ClusterOpt.Formats.Reports;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Kinds;

/// <summary>The files and pictures of a layout of tiles.</summary>
internal sealed class SubarrayPresenter(SubarrayJob job, SubarrayDesign design, ArrayPresenter array)
{
    public Presentation Present()
    {
        var ((centres, figures), phases) = (design.Tiles, design.Steering);
        Point[][] outlines = [.. centres.Select((_, k) => job.Tile.At(design.Poses, k).Corners)];
        var metrics = Json.Object(
            Shape(figures),
            new
            {
                BeamwidthNarrowDeg = figures.NarrowWidth,
                BeamwidthWideDeg = figures.WideWidth,
                design.DirectivityHemisphereDbi,
            },
            phases?.Searched is var (level, loss, _) ? new { SteeredSidelobeDb = level, SteeredGainLossDb = loss } : null,
            design.Doa is null ? null : new { design.ThresholdSnrDb, design.BenchmarkThresholdSnrDb }
        );
        var details = Json.Object(
            new
            {
                Centres = centres,
                Benchmark = Describe(design.Benchmark),
                Outlines = outlines,
            },
            job.MayTurn ? new { AnglesDeg = centres.Select((_, k) => Degrees(design.Poses.Axis(k))) } : null,
            design.Dictionary is not { } all
                ? null
                : new { Dictionary = new { all.Layouts, all.Feasible }, ParetoFront = all.ParetoFront.Select(Describe) },
            phases is null ? null : new { Steering = phases },
            design.Doa is null ? null : new { design.Doa, design.BenchmarkDoa }
        );
        return array.Present(metrics, details) with
        {
            Groups = new("tile", [.. design.Layout.Positions.Select((_, n) => n / job.Tile.Elements)]),
            Headlines =
            [
                new("elements"),
                new("peak_sidelobe_db", AtMost: job.MaxSidelobeDb),
                new("beamwidth_product_deg2", AtMost: job.MaxProduct),
                new("eccentricity", AtMost: job.MaxEccentricity < 1 ? job.MaxEccentricity : null),
                new(job.Service.Element == ElementPattern.Isotropic ? "directivity_hemisphere_dbi" : "directivity_dbi"),
                .. array.Headlines,
                new("steered_sidelobe_db"),
                new("steered_gain_loss_db", AtMost: job.Steering?.MaxGainLossDb),
                new("threshold_snr_db"),
                new("benchmark_threshold_snr_db"),
            ],
            Notes = [.. array.Notes, .. Notes()],
            Figures = () =>
                [
                    LayoutCharts.Amplitudes(design.Layout, job.Aperture, outlines),
                    .. array.Figures(),
                    .. design.Dictionary is { ParetoFront: [_, ..] front } ? Fronts(front, figures, design.Benchmark.Figures) : [],
                    .. design.Doa is null ? [] : DirectionFindingCharts.Of(("design", design.Doa), ("compact", design.BenchmarkDoa)),
                ],
        };
    }

    private IEnumerable<string> Notes()
    {
        var compact = design.Benchmark.Figures;
        yield return $"The compact benchmark has {Headline.Number(compact.SidelobeDb)} dB at "
            + $"{Headline.Number(compact.Product)} square degrees.";
        if (job.MayTurn)
            yield return "A tile's polarisation turns with it, and the figures leave that out. They hold for sound, and for circular "
                + "polarisation once each tile's phase is corrected by its angle.";
        if (design.Steering is not var (ideal, rounded, _, _))
            yield break;
        yield return $"Steered, ideal phases give {Headline.Number(ideal.PeakSidelobeDb)} dB, and rounded ones "
            + $"{Headline.Number(rounded.PeakSidelobeDb)} dB for {Headline.Number(rounded.GainLossDb)} dB of gain.";
        if (!job.Service.IsPlain)
            yield return "The steered figures are those of the array factor at one frequency, over all of visible space.";
    }

    private static double Degrees(Point axis) => double.RadiansToDegrees(Math.Atan2(axis.Y, axis.X));

    private static object Shape(BeamFigures figures) => new { BeamwidthProductDeg2 = figures.Product, figures.Eccentricity };

    private static JsonObject Describe(TileLayout layout) =>
        Json.Object(new { PeakSidelobeDb = layout.Figures.SidelobeDb }, Shape(layout.Figures), new { layout.Centres });

    private static IEnumerable<Figure> Fronts(TileLayout[] front, BeamFigures chosen, BeamFigures benchmark)
    {
        yield return Front("beamwidth", "beamwidth product (deg²)", figures => figures.Product);
        yield return Front("eccentricity", "eccentricity (0 is round)", figures => figures.Eccentricity);

        Figure Front(string name, string axis, Func<BeamFigures, double> figure)
        {
            Curve Of(string label, IEnumerable<BeamFigures> all, Stroke stroke) =>
                new(label, all.Select(each => new Point(figure(each), each.SidelobeDb)), stroke);
            return new Figure(
                $"Pareto front: {name}",
                "No feasible layout beats any of these in sidelobe, beamwidth and eccentricity at once.",
                Charts.Plot(
                    new Scale(axis),
                    new Scale("peak sidelobe (dB)"),
                    Of("front", front.Select(layout => layout.Figures), Stroke.Dots),
                    Of("chosen", [chosen], Stroke.Ring),
                    Of("compact benchmark", [benchmark], Stroke.Ring)
                )
            );
        }
    }
}
