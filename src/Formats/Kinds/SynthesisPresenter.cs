using ClusterOpt.Algorithms.Synthesis;
using ClusterOpt.Formats.Reports;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Kinds;

/// <summary>The files and pictures of a sparse array beside its reference.</summary>
internal sealed class SynthesisPresenter(SynthesisJob job, SynthesisDesign design, ArrayPresenter array)
{
    private static readonly Scale Nmse = new("NMSE", IsLog: true);

    private readonly Layout _layout = design.Layout;
    private readonly double _level = design.Metrics.PeakSidelobeDb ?? Scalars.FloorDb;

    public Presentation Present() =>
        array.Present(
            new
            {
                design.Nmse,
                design.SparsityRate,
                design.ReferenceSidelobeDb,
            },
            Json.Object(
                new
                {
                    _layout.Positions,
                    _layout.Weights,
                    design.Curve,
                    design.Refinements,
                }
            )
        ) with
        {
            Headlines =
            [
                new("elements", AtMost: job.Elements),
                new("sparsity_rate"),
                new("nmse", AtMost: job.MaxNmse),
                new("peak_sidelobe_db", AtMost: job.MaxSidelobeDb),
                new("reference_sidelobe_db"),
                new("min_spacing", AtLeast: job.Spacing.Minimum),
                new("directivity_dbi"),
                .. array.Headlines,
            ],
            Shortfall = Presentation.Relaxation(design) is { } missed
                ? $"{missed}. It has {_layout.Count} elements, NMSE {Headline.Number(design.Nmse)} "
                    + $"and sidelobes at {Headline.Number(_level)} dB"
                : null,
            Notes = [.. array.Notes, .. Notes()],
            Figures = Figures,
        };

    private IEnumerable<string> Notes()
    {
        if (_layout.Count < job.Elements)
            yield return $"The best design found uses {_layout.Count} of the {job.Elements} elements allowed.";
        if (job.Elements is null && _layout.Count >= job.Reference.Count)
        {
            yield return $"No element could be saved: this method needs all {job.Reference.Count} of the reference. Loosen the goals"
                + (job.Pursuit is null ? " or min_spacing." : " or min_spacing, or use method: refit.");
        }
        if (double.IsInfinity(job.MaxSidelobeDb) && _level > design.ReferenceSidelobeDb + 3)
            yield return "The search matched the pattern alone; to hold the sidelobes too, in any band and scan, add max_sidelobe.";
    }

    private IEnumerable<Figure> Figures()
    {
        yield return LayoutCharts.Amplitudes(_layout, job.Spacing.Aperture);
        yield return LayoutCharts.Amplitudes(job.Reference, job.Spacing.Aperture) with
        {
            Title = "The reference's layout",
        };
        yield return ArrayFigures.Compared("Beside the reference", job.Beam, ("design", _layout), ("reference", job.Reference));
        foreach (var figure in array.Figures())
            yield return figure;
        yield return AgainstCount("NMSE", Nmse, point => Charts.OnLogScale(point.Nmse), job.MaxNmse);
        yield return AgainstCount(
            "Sidelobes",
            new Scale("peak sidelobe (dB)"),
            point => point.PeakSidelobeDb > Scalars.FloorDb ? point.PeakSidelobeDb : double.NaN,
            job.MaxSidelobeDb
        );
        if (design.Refinements is { Count: > 1 } trail)
        {
            yield return new Figure(
                "NMSE against refinements",
                "The off-grid steps that followed the last atom. The best of them is kept.",
                Charts.Plot(
                    new Scale("refinements", IsWhole: true),
                    Nmse,
                    new Curve(null, trail.Select((nmse, step) => new Point(step, Charts.OnLogScale(nmse))), Stroke.Marked)
                )
            );
        }
    }

    private Figure AgainstCount(string name, Scale scale, Func<CountPoint, double> figure, double goal)
    {
        var curve = design.Curve;
        return new(
            $"{name} against element count",
            "The closest match found at each count tried. Counts far from the chosen one had less effort.",
            Charts.Plot(
                new Scale("elements", IsWhole: true),
                scale,
                [
                    new("closest match", curve.Select(point => new Point(point.Elements, figure(point))), Stroke.Marked),
                    new("chosen", [new(_layout.Count, figure(new CountPoint(_layout.Count, design.Nmse, _level)))], Stroke.Ring),
                    .. double.IsFinite(goal) ? [Charts.Level("goal", goal, curve[0].Elements, curve[^1].Elements)] : (Curve[])[],
                ]
            )
        );
    }
}
