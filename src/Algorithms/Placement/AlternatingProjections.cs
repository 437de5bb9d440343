using ClusterOpt.Algorithms.Searches.Minimax;

namespace ClusterOpt.Algorithms.Placement;

/// <summary>Every start's positions after so many passes, the moves proposed for the next pass, and the best design yet.</summary>
internal sealed record ProjectionState(int Pass, Point[][]? Layouts, Point[]? Proposals, Candidate? Best);

internal sealed record PassOutcome(Point[] Positions, Candidate? Design, bool HasSettled = false);

/// <summary>
/// Vouras et al., "Optimized Sparse Sampling Lattices". A parallel pass is two stages: a unit per element proposes its move
/// from one snapshot, then a unit per start accepts the moves in index order. A sequential pass is a unit per start.
/// </summary>
internal sealed class AlternatingProjections : Search<ProjectionState, Layout>
{
    public const int DefaultStarts = 16;
    private const double MostStoredPositions = 2e6;

    private readonly PlacementJob _job;
    private readonly ProjectionSettings _settings;
    private readonly Once<Beamspace> _space;
    private readonly Once<Point[]?> _lattice;

    public AlternatingProjections(PlacementJob job, ProjectionSettings settings)
        : base(job.Seed)
    {
        InvalidJobException.Within(settings.Passes, 1, 10_000, "passes");
        InvalidJobException.Unless(
            (double)(job.Starts ?? DefaultStarts) * job.Elements <= MostStoredPositions,
            "starts",
            $"starts times elements is limited to {MostStoredPositions:0} for alternating projections; lower starts"
        );
        (_job, _settings) = (job, settings);
        _space = new(() => new Beamspace(job, settings.ReferenceFor(job.Aperture), settings.ReferenceArray));
        _lattice = new(() =>
            (job.Start is null ? null : job.Spacing.Repair(job.Start.Positions))
            ?? (Lattices.Spread(job.Spacing, job.Elements) is { } spread ? job.Spacing.Repair(spread) : null)
        );
    }

    public override Objective Objective => Objective.PeakSidelobe;

    public override ProjectionState Initial => new(0, null, null, null);

    public override Stage<ProjectionState>? Plan(ProjectionState state)
    {
        if (state.Layouts is not { } layouts)
        {
            return Stage
                .Collect("starts", _job.Starts ?? DefaultStarts, Jittered, (Point[]?[] starts) =>
                    state with
                    {
                        Layouts = [.. starts.OfType<Point[]>()],
                    }
                )
                .Covering(0, 0);
        }
        if (state.Pass == _settings.Passes || layouts.Length == 0)
            return null;
        var proposed = state.Pass + (_settings.Sequential ? 0 : 0.8);
        if (!_settings.Sequential && state.Proposals is null)
            return Propose(state, layouts).Covering((double)state.Pass / _settings.Passes, proposed / _settings.Passes);
        return Stage
            .Collect(
                "passes",
                layouts.Length,
                unit => Sweep(state, layouts[unit.Index], unit.Index),
                (PassOutcome[] ends) =>
                    new ProjectionState(
                        state.Pass + 1,
                        [.. ends.Where(end => !end.HasSettled).Select(end => end.Positions)],
                        null,
                        ends.Select(end => end.Design).Prepend(state.Best).OfType<Candidate>().MinBy(design => design.Cost)
                    ),
                end => end.Design?.Cost
            )
            .Covering(proposed / _settings.Passes, (state.Pass + 1.0) / _settings.Passes);
    }

    public override Layout? Best(ProjectionState state) => state.Best?.Layout;

    /// <summary>The symmetric start can stall, so all starts but the first are jittered by up to half a wavelength.</summary>
    private Point[]? Jittered(Unit unit)
    {
        var spacing = _job.Spacing;
        if (
            (
                _lattice.Value?.ToArray()
                ?? spacing.Repair([.. Enumerable.Range(0, _job.Elements).Select(_ => _job.Aperture.Draw(unit.Random))])
            )
            is not { } positions
        )
        {
            return null;
        }
        for (var k = _job.Fixed.Count; k < positions.Length && unit.Index > 0; k++)
        {
            var moved = _job.Aperture.Nearest(Box.Centred(positions[k], new Point(1, 1)).Draw(unit.Random));
            if (spacing.Admits(positions, moved, k))
                positions[k] = moved;
        }
        return positions;
    }

    private Stage<ProjectionState> Propose(ProjectionState state, Point[][] layouts)
    {
        // A start's units are neighbours and share its projection, so each thread keeps the last one that it used.
        var recent = new System.Collections.Concurrent.ConcurrentBag<(int Start, ElementMove Move)>();
        return Stage.Collect("moves", layouts.Length * _job.Elements, Run, (Point[][] moves) =>
            state with
            {
                Proposals = [.. moves.SelectMany(move => move)],
            }
        );

        Point[] Run(Unit unit)
        {
            var (start, element) = Math.DivRem(unit.Index, _job.Elements);
            if (!recent.TryTake(out var cached) || cached.Start != start)
                cached = (start, new ElementMove(new Projection(_space.Value, layouts[start]), _job.Spacing));
            var proposal = cached.Move.Propose(element, _settings.Solver);
            recent.Add(cached);
            return [proposal];
        }
    }

    private PassOutcome Sweep(ProjectionState state, Point[] positions, int start)
    {
        var projection = new Projection(_space.Value, positions);
        var (move, before) = (new ElementMove(projection, _job.Spacing), projection.Captured);
        for (var k = _job.Fixed.Count; k < positions.Length; k++)
            move.Accept(k, state.Proposals?[start * positions.Length + k] ?? move.Propose(k, _settings.Solver));
        // Later passes raise J but can shrink the aperture, so every pass's design competes on its true peak sidelobe.
        return new PassOutcome(
            projection.Positions,
            MinimaxDescent.Measure(_job.LayoutProblem, new Layout(projection.Positions, projection.UnitGainWeights())),
            _settings.Tolerance > 0 && projection.Captured - before < _settings.Tolerance * before
        );
    }
}
