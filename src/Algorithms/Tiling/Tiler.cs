namespace ClusterOpt.Algorithms.Tiling;

/// <summary>Each allowed site's channel and amplitude, with the true peak sidelobe in dB as the cost.</summary>
internal sealed record TileChoice(int[] Channels, double[] Amplitudes, double Cost) : IRanked;

/// <summary>Tiling's units: an anneal from a random cover or from an earlier one, and then a descent of its amplitudes.</summary>
internal sealed class Tiler
{
    /// <summary>In modelled microseconds: all starts by default, and the longest anneal for each site.</summary>
    private const double Budget = 2e7,
        LongestPerSite = 1.6e4;

    private const double MovesPerTile = 4000;

    /// <summary>The share of the cooling that a hop goes through again.</summary>
    private const double Reheating = 0.7;

    /// <summary>Equal amplitudes cannot mend what the samples miss, so this many tilings of an anneal are measured.</summary>
    private const int Finalists = 6;

    private const int DescentEvaluations = 300;

    private readonly TilingJob _job;
    private readonly TiledCases _cases;
    private readonly Once<TabulatedCase[]> _tables;

    public Tiler(TilingJob job)
    {
        var oversampling = job.Allowed.Length switch
        {
            _ when job.Specification.IsCut => 8,
            <= 100 => 5,
            <= 1000 => 3,
            _ => 2.4,
        };
        (_job, _cases) = (job, new(job.Specification, job.Response, oversampling));
        _tables = new(() => TileTables.Of(job, _cases));
    }

    public int DefaultStarts => 2 * (int)Math.Clamp(Budget / (Moves * WorkOfMove + 1e6) / 2, 1, 8);

    private double WorkOfMove =>
        2 + _cases.Samples.Count * (_cases.Cases.Length + (TileTables.IsTabulated(_job, _cases) ? 0 : 8)) * 1.2e-4 * _job.TileSize;

    private double Moves => Math.Min(MovesPerTile / _job.TileSize, LongestPerSite / WorkOfMove) * _job.Allowed.Length;

    public Evolution<TileChoice> Search(int starts)
    {
        var operators = new RoundOperators<TileChoice>(
            choice => choice.Cost,
            (_, unit) => Start(unit),
            (parent, unit) => Anneal(parent, Reheating, unit.Random)
        )
        {
            Reported = choice => LevelDb(choice, Thoroughness.Exact),
        };

        // A round has four units, which a large job has no time for.
        return new(_job.Seed, starts, Start, operators, Moves * WorkOfMove < Budget / 5 ? Math.Min(starts / 4, 2) : 0);
    }

    private TileChoice Start(Unit unit)
    {
        var channels = new Channels(_job.Cover(unit.Random));
        return Anneal(new(channels.OfElement, new AmplitudeDescent(_job, channels).Smooth().Amplitudes, 0), 1, unit.Random);
    }

    private TileChoice Anneal(TileChoice start, double heat, RandomStream random)
    {
        var limits = new AmplitudeDescent(_job, new(start.Channels)).Limits(start.Amplitudes);
        var finalists = _job.MinEfficiency < 1 || _job.Allowed.Length > 1000 ? 1 : Finalists;
        var found = new TileWalk(_job, _tables.Value, start, limits, random).Run(Moves, heat, finalists);
        return found.Select(Finish).OrderBy(choice => choice.Cost).First();
    }

    private TileChoice Finish(TileChoice rough)
    {
        var descent = new AmplitudeDescent(_job, new(rough.Channels));
        var amplitudes = descent.Improve(rough.Amplitudes, DescentEvaluations);
        return new(rough.Channels, amplitudes, descent.LevelDb(amplitudes, Thoroughness.Ranking));
    }

    private double LevelDb(TileChoice choice, Thoroughness thoroughness) =>
        new AmplitudeDescent(_job, new(choice.Channels)).LevelDb(choice.Amplitudes, thoroughness);
}
