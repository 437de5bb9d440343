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

/// <summary>Many short anneals off the grid, cooler and longer ones from the leaders, then a minimax polish of the best.</summary>
internal sealed class AnnealingSearch(SubarrayJob job, int starts) : Search<AnnealingState, SubarrayDraft>(job.Seed)
{
    private readonly Lazy<TileGrid> _grid = new(() => new TileGrid(job, rimSteps: 0.5));

    public override Objective Objective => Objective.PeakSidelobe;

    public override AnnealingState Initial => new(0, []);

    /// <summary>The work of a start grows with the moves, the tiles and the samples.</summary>
    public static int DefaultStarts(SubarrayJob job) => 2 * (int)Math.Clamp(2e11 / (TileAnnealer.Moves(job) * (job.Count + 2.0)
        * Math.Max(Lobes(job) * Math.Max(1, 16.0 / job.Tile.Elements), 400)), 1, 20 * job.Count * job.Count);

    public static double Lobes(SubarrayJob job) => job.Aperture.Bounds.Size.X * job.Aperture.Bounds.Size.Y * job.Radius * job.Radius;

    public override Stage<AnnealingState>? Plan(AnnealingState state)
    {
        var (leaders, field) = (state.Leaders, Math.Clamp(starts / 8, 2, 512));
        return state.Round switch
        {
            0 => Race("annealing", starts, unit => Annealer(unit).FromScratch(), field).Covering(0, 0.6),
            1 => Race("reheating", Math.Max(starts / 2, 1), unit => Annealer(unit).From(leaders[unit.Index % leaders.Length].Layout.Centres), (field + 1) / 2)
                .Covering(0.6, 0.85),
            2 => Race("polish", leaders.Length, unit => new TilePolish(job).Improve(leaders[unit.Index]), 1).Covering(0.85, 1),
            _ => null,
        };

        Stage<AnnealingState> Race(string name, int units, Func<Unit, RankedTiles> run, int keep) =>
            Stage.KeepBest(name, units, run, leaders, keep, best => new AnnealingState(state.Round + 1, best));
    }

    public override SubarrayDraft? Best(AnnealingState state) => state.Leaders is [var best, ..] ? new SubarrayDraft(best.Layout.Centres) : null;

    private TileAnnealer Annealer(Unit unit) => new(job, _grid.Value, unit.Random);
}
