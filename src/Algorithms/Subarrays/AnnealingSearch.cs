namespace ClusterOpt.Algorithms.Subarrays;

/// <summary>Layouts that keep the job's limits on the beam's shape come first, then the nearest misses.</summary>
internal sealed record RankedTiles(TileLayout Layout, double ShapeExcess) : IRanked
{
    public double Cost => ShapeExcess > 0 ? 1000 * (1 + ShapeExcess) : Layout.Figures.SidelobeDb;
    public double? Score => ShapeExcess > 0 ? null : Cost;

    public static RankedTiles Measure(SubarrayJob job, Point[] centres)
    {
        var figures = job.Measure(centres);
        return new RankedTiles(new TileLayout(centres, figures), job.ShapeExcess(figures.NarrowWidth, figures.WideWidth));
    }
}

internal sealed record AnnealingState(int Round, RankedTiles[] Leaders);

/// <summary>Many short anneals off the grid, then a minimax polish of the best quarter, and a second of the best of those.</summary>
internal sealed class AnnealingSearch(SubarrayJob job, int starts) : Search<AnnealingState, SubarrayDraft>(job.Seed)
{
    private readonly Lazy<TileGrid> _grid = new(() => new TileGrid(job, rimSteps: 0.5));

    public override Objective Objective => Objective.PeakSidelobe;

    public override AnnealingState Initial => new(0, []);

    /// <summary>The work of a start grows with the moves, the tiles and the samples.</summary>
    public static int DefaultStarts(SubarrayJob job) => 2 * (int)Math.Clamp(1.4e11 / (TileAnnealer.Moves(job) * (job.Count + 2.0)
        * Math.Max(Lobes(job) * Math.Max(1, 16.0 / job.Tile.Elements), 400)), 1, 20 * job.Count * job.Count);

    public static double Lobes(SubarrayJob job) => job.Aperture.Bounds.Size.X * job.Aperture.Bounds.Size.Y * job.Radius * job.Radius;

    public override Stage<AnnealingState>? Plan(AnnealingState state)
    {
        var (leaders, field) = (state.Leaders, Math.Clamp(starts / 4, 2, 2000));
        return state.Round switch
        {
            0 => Race("annealing", starts, unit => new TileAnnealer(job, _grid.Value, unit.Random).Run(), field).Covering(0, 0.8),
            1 => Race("polish", leaders.Length, Polish, (field + 7) / 8).Covering(0.8, 0.97),
            2 => Race("polish", leaders.Length, Polish, 1).Covering(0.97, 1),
            _ => null,
        };

        RankedTiles Polish(Unit unit) => new TilePolish(job).Improve(leaders[unit.Index]);

        Stage<AnnealingState> Race(string name, int units, Func<Unit, RankedTiles> run, int keep) =>
            Stage.KeepBest(name, units, run, leaders, keep, best => new AnnealingState(state.Round + 1, best));
    }

    public override SubarrayDraft? Best(AnnealingState state) => state.Leaders is [var best, ..] ? new SubarrayDraft(best.Layout.Centres) : null;
}
