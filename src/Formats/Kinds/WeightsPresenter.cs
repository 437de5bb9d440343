using ClusterOpt.Algorithms.Weights;
using ClusterOpt.Formats.Reports;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Kinds;

/// <summary>What a weighted array shows: a pencil beam's figures, or those of a shaped or a difference beam.</summary>
internal static class WeightsPresenter
{
    private static readonly Headline[] ErrorHeadlines =
    [
        new("sidelobe_with_errors_db"),
        new("null_depth_with_errors_db"),
        new("null_depth_with_errors_p90_db"),
    ];

    public static Presentation Present(WeightsJob job, WeightsDesign design, double? hertz)
    {
        var pencil = design.Pencil is { } array ? new ArrayPresenter(array, hertz) : null;
        var details = Json.Object(
            new
            {
                design.Layout.Positions,
                design.Layout.Weights,
                job.Failed,
                design.MaskLevelsDb,
            },
            design.MaskWithErrors.Length == 0
                ? null
                : new
                {
                    MaskLevelsWithErrorsDb = design.MaskWithErrors.Select(spread => spread.MedianDb),
                    MaskLevelsWithErrorsP90Db = design.MaskWithErrors.Select(spread => spread.P90Db),
                },
            ArrayPresenter.Heights(job.Surface)
        );
        var metrics = Json.Object(
            pencil is null
                ? new
                {
                    Elements = job.Working.Length,
                    design.PeakSidelobeDb,
                    design.RippleDb,
                    design.TaperEfficiency,
                }
                : null,
            pencil is null ? ArrayPresenter.Metrics(design.Ports) : null,
            design.Difference is { } difference ? Metrics(difference, job.Service, hertz) : null,
            job.Service.Envelope is null ? null : new { design.EnvelopeMarginBoundDb },
            new
            {
                design.LowerBoundDb,
                design.ProvedOptimal,
                design.DynamicRangeDb,
            },
            job.Hardware.IsIdeal
                ? null
                : new
                {
                    design.IdealSidelobeDb,
                    design.RoundedSidelobeDb,
                    design.RoundedExcessDb,
                }
        );
        var plain = pencil?.Present(metrics, details)
            ?? new Presentation(metrics, details)
            {
                Elements = design.Layout,
                Surface = job.Surface,
                Assumptions = Assumptions.Of(job.Specification.Service, job.Surface),
                OwnBeams = () =>
                    [BeamCuts.AtTop(job.Specification.Response(job.Geometry), job.Specification.Nominal, design.Layout.Weights)],
            };
        return plain with
        {
            Compliance = ComplianceRows.Of(design.Requirements, design.Compliance, job.MinYield, job.IsLine, hertz),
            Headlines =
            [
                new("elements"),
                new("peak_sidelobe_db"),
                new("null_depth_db"),
                new("difference_slope_per_deg"),
                new("difference_peak_deg"),
                new("difference_imbalance_db"),
                new("lower_bound_db"),
                new("envelope_margin_bound_db"),
                new("proved_optimal"),
                new("ideal_sidelobe_db"),
                new("rounded_sidelobe_db"),
                new("ripple_db", AtMost: job.Beam?.RippleDb) { Key = "beam.ripple" },
                new("beamwidth_u_deg"),
                new("beamwidth_v_deg"),
                new("directivity_dbi"),
                new("taper_efficiency", AtLeast: job.MinEfficiency) { Key = "min_efficiency" },
                new("dynamic_range_db", AtMost: job.Hardware.MaxDynamicRangeDb) { Key = "max_dynamic_range" },
                .. pencil?.Headlines ?? [.. ComplianceRows.Headlines(job.Service), .. ArrayPresenter.PortHeadlines, .. ErrorHeadlines],
            ],
            Notes =
            [
                .. design.MaskLevelsDb.Select(
                    (level, i) =>
                        $"Row {i} of the mask reaches {Headline.Number(level)} dB, "
                        + (level > job.Mask[i].MaxDb + 0.001 ? "and so breaks its ceiling of" : "and may reach")
                        + $" {Headline.Number(job.Mask[i].MaxDb)}."
                ),
                .. design.MaskWithErrors.Select(
                    (spread, i) =>
                        $"Under errors, row {i} has a median of {Headline.Number(Math.Round(spread.MedianDb, 1))} dB, and nine in ten "
                        + $"arrays keep {Headline.Number(Math.Round(spread.P90Db, 1))} dB."
                ),
                .. design.RoundedExcessDb > 0.01 ? ["Plain rounding would also break the job's other limits."] : (string[])[],
                .. plain.Notes,
            ],
            Warnings =
            [
                .. plain.Warnings,
                .. design.MaskWithErrors.SelectMany((spread, i) => Filled(i, job.Mask[i], spread)),
                .. Unbalanced(design),
                .. SeldomMet(job, design),
            ],
            Shortfall = Presentation.Relaxation(design),
            Figures = () =>
                [
                    .. MaskCharts.Of(job, design),
                    .. design.Difference is { Array: var array, Compliance: var table }
                        ? RequirementCharts.UnderEnvelope(array, job.Specification, table, hertz)
                        : [],
                    job.Surface is { } surface ? SurfaceChart.Of(surface, design.Layout.Weights) : LayoutCharts.Amplitudes(design.Layout),
                    LayoutCharts.Phases(design.Layout, job.Surface is null),
                    .. pencil?.Figures(withMask: false) ?? [],
                ],
        };
    }

    private static JsonObject Metrics(DifferenceFigures figures, Service service, double? hertz) =>
        Json.Object(
            new
            {
                figures.NullDepthDb,
                DifferenceSlopePerDeg = figures.SlopePerDeg,
                DifferencePeakDeg = figures.PeakOffsetDeg,
                DifferenceImbalanceDb = figures.ImbalanceDb,
            },
            ArrayPresenter.Metrics(figures.Worst, hertz),
            ArrayPresenter.Metrics(figures.SidelobeWithErrors),
            figures.NullWithErrors is not { } spread
                ? null
                : new { NullDepthWithErrorsDb = spread.MedianDb, NullDepthWithErrorsP90Db = spread.P90Db },
            ComplianceRows.Metrics(figures.Compliance, service)
        );

    private static string[] Unbalanced(WeightsDesign design) =>
        design.Difference?.ImbalanceDb is > 1 and var db
            ?
            [
                $"the two peaks are {Headline.Tenths(db)} dB apart, and gain and levels refer to the higher; "
                    + "for peaks that are more alike, remove steer and give a scan to both sides",
            ]
            : [];

    private static IEnumerable<string> SeldomMet(WeightsJob job, WeightsDesign design) =>
        design
            .Requirements.Where(row => row is { IsFloor: true, IsMet: true } && row.Yield < job.MinYield)
            .Select(row =>
                $"min_yield counts the ceilings alone, and only {Headline.Number(Math.Round(100 * row.Yield ?? 0))}% of built arrays keep "
                + $"{row.Key}; raise {row.Key} by the margin that errors need"
            );

    private static string[] Filled(int index, MaskRow row, ErrorSpread spread) =>
        spread.MedianDb > row.MaxDb + 1
            ?
            [
                $"errors lift row {index} of the mask {Headline.Number(Math.Round(spread.MedianDb - row.MaxDb, 1))} dB above its ceiling "
                    + $"in half of all arrays; lower errors by calibration, or raise mask[{index}].max",
            ]
            : [];
}
