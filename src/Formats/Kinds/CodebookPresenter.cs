using ClusterOpt.Algorithms.Weights;
using ClusterOpt.Formats.Reports;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Kinds;

/// <summary>A codebook's codes, the figures of each beam and of the worst, and its coverage.</summary>
internal sealed class CodebookPresenter(CodebookJob job, Codebook codebook, double? hertz)
{
    private const double FloorDb = -40,
        CoverageFloorDb = -10;

    private const int CutPoints = 721,
        MapPoints = 81;

    public Presentation Present()
    {
        var (template, beams) = (job.Template, codebook.Beams);
        var shown = beams
            .AsParallel()
            .AsOrdered()
            .Select((beam, i) => WeightsPresenter.Present(template with { Steer = job.Beams[i] }, beam, hertz))
            .ToArray();
        var metrics = new
        {
            Beams = beams.Length,
            Elements = template.Working.Length,
            codebook.PeakSidelobeDb,
            codebook.TaperEfficiency,
            codebook.GainDbi,
            codebook.CoverageLossDb,
            CoverageAzimuthDeg = codebook.Weakest.Azimuth,
            CoverageElevationDeg = codebook.Weakest.Elevation,
        };
        var details = new
        {
            beams[0].Layout.Positions,
            beams[0].Layout.Weights,
            template.Failed,
            Beams = job.Beams.Select(
                (steering, i) =>
                    new
                    {
                        AzimuthDeg = steering.Azimuth,
                        ElevationDeg = steering.Elevation,
                        shown[i].Metrics,
                    }
            ),
        };
        return new(Json.Object(metrics), Json.Object(details, ArrayPresenter.Heights(template.Surface)))
        {
            Elements = beams[0].Layout,
            Surface = template.Surface,
            Assumptions = shown[0].Assumptions,
            OwnBeams = () => shown[0].Beams().Select(cuts => cuts with { Name = "beam 0" }),
            Tables = new() { [FileNames.Codebook] = Codes() },
            Grid =
            [
                ["beam", "azimuth", "elevation", "peak sidelobe (dB)", "taper efficiency"],
                .. beams.Select(Row),
            ],
            Headlines =
            [
                new("beams"),
                new("elements"),
                new("peak_sidelobe_db"),
                new("taper_efficiency", AtLeast: template.MinEfficiency) { Key = "min_efficiency" },
                .. template.Service.NamesGain ? [new("gain_dbi")] : (Headline[])[],
                new("coverage_loss_db"),
            ],
            Compliance =
            [
                .. shown
                    .SelectMany(beam => beam.Requirements)
                    .Where(IsOfPattern)
                    .GroupBy(row => row.Requirement)
                    .Select(rows => rows.OrderBy(row => row.Margin).First()),
            ],
            Notes = ["The figures are the worst of all beams. elements.csv has the weights of beam 0, and codebook.csv the codes of all."],
            Warnings = [.. shown.SelectMany((beam, i) => beam.Warnings.Select(warning => $"for beam {i}, {warning}")).Take(5)],
            Shortfall = Presentation.Relaxation(codebook),
            Figures = () =>
                [
                    .. Overlays(),
                    .. Coverage(),
                    template.Surface is { } surface
                        ? SurfaceChart.Of(surface, beams[0].Layout.Weights)
                        : LayoutCharts.Amplitudes(beams[0].Layout),
                ],
        };
    }

    /// <summary>The efficiency has its headline.</summary>
    private static bool IsOfPattern(ComplianceRow row) => row.Requirement != "min_efficiency";

    private string[] Row(WeightsDesign beam, int i) =>
        Array.ConvertAll<double, string>(
            [i, job.Beams[i].Azimuth, job.Beams[i].Elevation, beam.PeakSidelobeDb, beam.TaperEfficiency],
            Headline.Number
        );

    private string Codes()
    {
        var hardware = job.Template.Hardware;
        double[] Code(Complex w) => w == 0 ? [0, 0, 0] : [hardware.PhaseCode(w), hardware.GainCode(w.Magnitude), 1];
        return Csv.Table(
            "beam,azimuth_deg,elevation_deg,label,phase_code,gain_code,on",
            codebook.Beams.SelectMany(
                (beam, i) =>
                    beam.Layout.Weights.Select((w, n) => (double[])[i, job.Beams[i].Azimuth, job.Beams[i].Elevation, n, .. Code(w)])
            )
        );
    }

    /// <summary>In each plane that the beams span, those on the cut that passes nearest to broadside.</summary>
    private IEnumerable<Figure> Overlays()
    {
        var centre = job.Beams.MinBy(steering => steering.Direction.AngleTo(Direction.Broadside));
        var size = codebook.Span.Size;
        foreach (var plane in new[] { size.X > 0 || size.Y == 0 ? "azimuth" : null, size.Y > 0 ? "elevation" : null }.OfType<string>())
        {
            Bearing At(double angle) => plane == "azimuth" ? centre with { Azimuth = angle } : centre with { Elevation = angle };
            var widest = plane == "azimuth" && job.Beams.Any(steering => Math.Abs(steering.Azimuth) > 90) ? 180 : 90;
            var angles = Scalars.Spaced(-widest, widest, CutPoints);
            var levels = Array.ConvertAll(angles, angle => codebook.LevelsDb(At(angle)));
            Curve Of(string? name, Func<double[], double> level, Stroke stroke) =>
                new(name, angles.Zip(levels, (angle, all) => new Point(angle, level(all))), stroke);
            var onCut = job.Beams.Index().Where(beam => beam.Item == At(beam.Item.Azimuth) || beam.Item == At(beam.Item.Elevation));
            var plot = Charts.Plot(new Scale($"{plane} (degrees)", -widest, widest), new Scale("relative gain (dB)", FloorDb, 2));
            foreach (var (place, beam) in onCut.Index())
                plot.Draw(Of(null, all => all[beam.Index], Stroke.Line), Charts.Colours[place % Charts.Colours.Length]);
            plot.Draw(Of("best beam", all => all.Max(), Stroke.Dashed), Charts.Grey);
            yield return new($"Beams in {plane}", "The beams on the cut nearest to broadside, each for the same power.", plot);
        }
    }

    private IEnumerable<Figure> Coverage()
    {
        var span = codebook.Span;
        if (span.Size.X == 0 || span.Size.Y == 0)
            yield break;
        var plot = Charts.OverBearings(span, (MapPoints, MapPoints), codebook.BestLevelDb, CoverageFloorDb, codebook.Weakest);
        yield return new("Coverage", "The best beam's gain in each direction between the steerings. The ring marks the weakest.", plot);
    }
}
