using ClusterOpt.Algorithms.Subarrays;
using ClusterOpt.Formats.Reports;
using ClusterOpt.Formats.Results;

namespace ClusterOpt.Formats.Kinds;

/// <summary>Measures and draws a layout of tiles.</summary>
internal sealed class SubarrayDesigns(SubarrayJob job, SteeringSettings? steering, DoaSettings? doa)
{
    public Design Measure(SubarrayDraft draft)
    {
        var (layout, region) = (job.Elements(draft.Centres), job.Region(draft.Centres));
        var (metrics, figures) = (ArrayMetrics.Of(layout, region), job.Measure(draft.Centres));
        var compact = TilePacking.Compact(job);
        var benchmark = new TileLayout(compact, job.Measure(compact));
        var phases =
            steering is not null && draft.PhaseSteps is { } steps
                ? Steer(new QuantisedSteering(job, steering, draft.Centres), steps)
                : null;
        var curve = doa is not null && draft.DoaErrors is { } errors ? new DirectionFinding(layout.Positions, doa).Curve(errors) : null;
        Headline[] limited =
        [
            new("peak_sidelobe_db", AtMost: job.MaxSidelobeDb),
            new("beamwidth_product_deg2", AtMost: job.MaxProduct),
            new("eccentricity", AtMost: job.MaxEccentricity < 1 ? job.MaxEccentricity : null),
        ];
        var misses = new (string Key, double Reached, double Limit)[]
        {
            ("max_sidelobe", figures.SidelobeDb, job.MaxSidelobeDb),
            ("max_beamwidth_product", figures.Product, job.MaxProduct),
            ("max_eccentricity", figures.Eccentricity, job.MaxEccentricity),
            ("steering.max_gain_loss", phases?.Searched.GainLossDb ?? 0, steering?.MaxGainLossDb ?? 0),
        };
        return new Design(
            Json.Object(
                metrics,
                Shape(figures),
                new
                {
                    BeamwidthNarrowDeg = figures.NarrowWidth,
                    BeamwidthWideDeg = figures.WideWidth,
                    DirectivityHemisphereDbi = job.HemisphereDirectivityDbi(ArrayMetrics.Pairs(layout).Radiated),
                },
                phases is null
                    ? null
                    : new { SteeredSidelobeDb = phases.Searched.PeakSidelobeDb, SteeredGainLossDb = phases.Searched.GainLossDb },
                curve is null ? null : new { ThresholdSnrDb = DirectionFinding.Threshold(curve) }
            ),
            Json.Object(
                new { draft.Centres, Benchmark = Describe(benchmark) },
                draft.Dictionary is not { } all
                    ? null
                    : new { Dictionary = new { all.Layouts, all.Feasible }, ParetoFront = all.ParetoFront.Select(Describe) },
                phases is null ? null : new { Steering = phases },
                curve is null ? null : new { Doa = curve }
            )
        )
        {
            Elements = layout,
            Region = region,
            Headlines =
            [
                new("elements"),
                .. limited,
                new("directivity_hemisphere_dbi"),
                new("usable_scan_deg"),
                new("steered_sidelobe_db"),
                new("steered_gain_loss_db", AtMost: steering?.MaxGainLossDb),
                new("threshold_snr_db"),
            ],
            Shortfall = Design.Misses(misses),
            Notes =
            [
                $"The compact benchmark has {Headline.Number(benchmark.Figures.SidelobeDb)} dB at "
                    + $"{Headline.Number(benchmark.Figures.Product)} square degrees.",
                .. phases is null
                    ? (string[])[]
                    :
                    [
                        $"Steered, ideal phases give {Headline.Number(phases.Ideal.PeakSidelobeDb)} dB, and rounded ones "
                            + $"{Headline.Number(phases.Rounded.PeakSidelobeDb)} dB for "
                            + $"{Headline.Number(phases.Rounded.GainLossDb)} dB of gain.",
                    ],
            ],
            Figures = () =>
                [
                    ArrayFigures.Layout(layout, job.Aperture, draft.Centres.Select(job.Tile.At)),
                    .. ArrayFigures.Pattern(layout, region, metrics),
                    .. draft.Dictionary is { ParetoFront: [_, ..] front } ? Fronts(front, figures, benchmark.Figures) : [],
                    .. curve is null ? [] : Errors(curve),
                ],
        };
    }

    private static object Shape(BeamFigures figures) => new { BeamwidthProductDeg2 = figures.Product, figures.Eccentricity };

    private static JsonObject Describe(TileLayout layout) =>
        Json.Object(new { PeakSidelobeDb = layout.Figures.SidelobeDb }, Shape(layout.Figures), new { layout.Centres });

    private static Steered Steer(QuantisedSteering shifters, int[] steps) =>
        new(
            shifters.Measure(shifters.Ideal),
            shifters.Measure(shifters.Apply(shifters.Rounded())),
            shifters.Measure(shifters.Apply(steps)),
            [.. steps.Select(shifters.Degrees)]
        );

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

    private static IEnumerable<Figure> Errors(DoaPoint[] curve)
    {
        yield return Error("RMSE", "√trace (sine space)", point => (point.Rmse, point.RmseBound));
        yield return Error("error ellipse", "√determinant (sine space²)", point => (point.RootDeterminant, point.RootDeterminantBound));

        Figure Error(string name, string axis, Func<DoaPoint, (double Error, double Bound)> measure) =>
            new(
                $"Direction finding: {name}",
                "Below the threshold SNR, the estimator begins to mistake sidelobes for the beam.",
                Charts.Plot(
                    new Scale("SNR per element (dB)"),
                    new Scale(axis, IsLog: true),
                    new Curve(
                        "maximum likelihood",
                        curve.Select(point => new Point(point.SnrDb, Charts.OnLogScale(measure(point).Error))),
                        Stroke.Marked
                    ),
                    new Curve("Cramér-Rao bound", curve.Select(point => new Point(point.SnrDb, measure(point).Bound)), Stroke.Dashed)
                )
            );
    }

    private sealed record Steered(SteeringFigures Ideal, SteeringFigures Rounded, SteeringFigures Searched, double[] Phases);
}
