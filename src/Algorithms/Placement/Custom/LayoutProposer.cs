using ClusterOpt.Algorithms.Searches.Custom;

namespace ClusterOpt.Algorithms.Placement.Custom;

/// <summary>One of the two is set, by whether the objective gives a gradient in every variable.</summary>
internal sealed record LayoutMemory(Basin? Basin, Chain?[]? Chains);

/// <summary>Placement under a custom objective: starts of several kinds, and then an evolution or descents side by side.</summary>
internal sealed class LayoutProposer : IProposer<Layout, LayoutMemory>
{
    private readonly PlacementJob _job;
    private readonly LayoutSpace _space;
    private readonly LayoutEvolution _evolution;
    private readonly LayoutDescents _descents;

    public LayoutProposer(PlacementJob job, int width)
    {
        (_job, _space) = (job, new LayoutSpace(job));
        (_evolution, _descents) = (new(_space, Slopes, width), new(_space, Slopes, width));
    }

    /// <summary>The user's layout and the built-in search's come first, so that the design is never worse than those.</summary>
    public Layout? Start(Layout builtIn, Slot slot)
    {
        var (index, attempt, random) = slot;
        var given = _job.Start is { } start ? _job.Repair(start) : null;
        return (index, attempt) switch
        {
            (0, 0) => given ?? builtIn,
            (1, 0) => builtIn,
            (2, 0) when Lattices.Spread(_job.Spacing, _job.Elements) is { } packing => _job.Repair(Layout.Uniform(packing)),
            _ when (index + attempt) % 4 == 0 => _space.Shaken(given ?? builtIn, LayoutEvolution.AnySize(random), random),
            _ => _space.Scattered(crowdsEdge: index % 2 == 1, random),
        };
    }

    public Func<Slot, Layout?> Draw(LayoutMemory memory, Trial<Layout> best) =>
        slot => memory.Basin is { } basin ? _evolution.Draw(basin, best, slot) : _descents.Draw(memory.Chains ?? [], best, slot);

    public LayoutMemory Learn(LayoutMemory? memory, Trial<Layout>[] generation, Trial<Layout> best) =>
        memory?.Chains is not null || (memory is null && best.Gradient is not null && !_space.HasWeights)
            ? new(null, _descents.Learn(memory?.Chains ?? [], generation, best))
            : new(_evolution.Learn(memory?.Basin, generation, best), null);

    public Proposal Describe(Layout design) => new(_job.InResultOrder(design));

    private double[]? Slopes(Trial<Layout> trial) =>
        trial is { Design: { } layout, Gradient: { } gradient } ? _space.Slopes(layout, Describe(layout).Layout.Positions, gradient) : null;
}
