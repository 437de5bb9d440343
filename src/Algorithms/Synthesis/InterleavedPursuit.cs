namespace ClusterOpt.Algorithms.Synthesis;

/// <summary>Atoms that have been chosen and moved, and what was found on the way. There is no more to add once it is over.</summary>
internal sealed record Growth(Point[] Positions, int[] Used, bool IsOver, Findings Findings);

/// <summary>
/// Algorithm 1 of Yang et al. in its own order: every atom is refined before the next is chosen. Refined atoms block their
/// neighbours' sites, so at a wide spacing the grid runs out of candidates.
/// </summary>
internal sealed class InterleavedPursuit(SynthesisJob job, Point[] sites, int branches, OffGridRefinement refinement)
{
    private const int RefinementsPerUnit = 8;

    /// <summary>A refinement's work grows as the cube of the count, so past this many, several atoms share one.</summary>
    private const double OneByOne = 250;

    public Growth Grow(Point[] positions, int[] used, int horizon)
    {
        var (matches, isOver) = (new List<Match>(), false);
        for (var round = 0; round < RefinementsPerUnit && !isOver; round++)
        {
            var added = Choose(
                positions,
                used,
                Math.Min(1 + (int)Math.Pow(positions.Length / OneByOne, 3), horizon - positions.Length),
                horizon
            );
            if (added.Length == 0)
                return new Growth(positions, used, true, Findings.Of(job, matches));
            var (layout, trail) = refinement.Move(job, [.. positions, .. added.Select(atom => sites[atom])]);
            (positions, used, isOver) = (layout.Positions, [.. used, .. added], layout.Count == horizon);
            // For the fewest, any count that is close enough may be the answer.
            if (isOver || round == RefinementsPerUnit - 1 || (job.Elements is null && job.Visible.Nmse(layout) <= job.MaxNmse))
                matches.Add(job.Measure(layout) with { Refinements = trail });
            isOver |= job.Elements is null && matches.Exists(match => match.Excess == 0);
        }
        return new Growth(positions, used, isOver, Findings.Of(job, matches));
    }

    /// <summary>The placed atoms join the sites, so that pursuit can go on from where they stand now.</summary>
    private int[] Choose(Point[] positions, int[] used, int count, int horizon)
    {
        int[] free = [.. Enumerable.Range(0, sites.Length).Except(used).Where(site => job.Spacing.Admits(positions, sites[site]))];
        var trunk = new Pursuit(new Atoms(job, [.. positions, .. free.Select(site => sites[site])]), Enumerable.Range(0, positions.Length));
        double Outlook(int atom) => branches == 1 ? 0 : Math.Round(trunk.With(atom).Complete(horizon).Captured / job.Fitted.Energy, 12);
        return count == 0 || free.Length == 0
            ? []
            :
            [
                .. trunk
                    .With(trunk.Ranked().Take(branches).MaxBy(Outlook))
                    .Complete(positions.Length + count)
                    .Chosen.Skip(positions.Length)
                    .Select(atom => free[atom - positions.Length]),
            ];
    }
}
