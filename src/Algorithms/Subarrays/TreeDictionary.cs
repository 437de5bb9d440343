namespace ClusterOpt.Algorithms.Subarrays;

internal readonly record struct DictionaryEntry(int Index, BeamFigures Figures, double DirectivityDbi);

/// <summary>
/// The layouts of a part of the dictionary that may meet the job, the one that misses it least, and the highest directivity.
/// </summary>
internal sealed record DictionaryScores(DictionaryEntry[] Promising, DictionaryEntry? NearestMiss, double HighestDirectivityDbi);

/// <summary>Scores the last layer of the tree and picks from it by the cost of Gupta et al., eq. 3.</summary>
internal sealed class TreeDictionary(SubarrayJob job, TreeSettings settings, SiteGrid sites, ushort[] layouts)
{
    private const double DirectivitySlackDb = 3;
    private const int MostFinalists = 2000;

    public int Count => layouts.Length / job.Count;

    public Point[] Centres(int index) => [.. layouts.Skip(index * job.Count).Take(job.Count).Select(site => sites.Position(site))];

    /// <summary>Sampling can only flatter a sidelobe, so a layout that it rejects is truly out.</summary>
    public DictionaryScores Score(TileGrid grid, int first, int end)
    {
        var (scorer, beam, centres) = (new TileScorer(grid, job.Count), new TileBeam(job), new Point[job.Count]);
        var promising = new List<DictionaryEntry>();
        (DictionaryEntry? Entry, double Excess) nearest = (null, double.PositiveInfinity);
        var highest = double.NegativeInfinity;
        for (var index = first; index < end; index++)
        {
            var layout = layouts.AsSpan(index * job.Count, job.Count);
            for (var k = 0; k < centres.Length; k++)
                centres[k] = sites.Position(layout[k]);
            var (covariance, directivity) = (job.Covariance(centres), job.HemisphereDirectivityDbi(sites.Radiated(layout)));
            highest = Math.Max(highest, directivity);
            var limit = Scalars.FromPowerDb(job.MaxSidelobeDb + 10 * nearest.Excess);
            var power = scorer.Peak(centres, SubarrayJob.Mainlobe(covariance), limit);
            if (power > limit)
                continue;
            var (narrow, wide) = beam.Widths(centres, covariance);
            var entry = new DictionaryEntry(index, new BeamFigures(Scalars.PowerDb(power), narrow, wide), directivity);
            var excess = job.Excess(entry.Figures);
            if (excess == 0)
                promising.Add(entry);
            if (excess < nearest.Excess)
                nearest = (entry, excess);
        }
        return new DictionaryScores([.. promising], nearest.Entry, highest);
    }

    public DictionaryScores Merge(IReadOnlyList<DictionaryScores> parts)
    {
        var highest = parts.Max(part => part.HighestDirectivityDbi);
        return new DictionaryScores(
            [.. parts.SelectMany(part => part.Promising).Where(entry => entry.DirectivityDbi >= highest - DirectivitySlackDb)],
            parts.Select(part => part.NearestMiss).MinBy(entry => entry is { } miss ? job.Excess(miss.Figures) : double.PositiveInfinity),
            highest
        );
    }

    /// <summary>The layouts to measure exactly: all that are promising, or if they are too many, the cheapest and the front.</summary>
    public DictionaryEntry[] Finalists(DictionaryScores scores)
    {
        var promising = scores.Promising;
        if (promising.Length <= MostFinalists)
            return promising.Length == 0 && scores.NearestMiss is { } miss ? [miss] : promising;
        return [.. promising.OrderBy(Cost(promising)).Take(MostFinalists / 2).Union(Front(promising).Take(MostFinalists / 2))];
    }

    public SubarrayDraft Choose(DictionaryScores scores, DictionaryEntry[] verified)
    {
        var eligible = verified.Where(entry => job.Excess(entry.Figures) == 0).ToArray();
        DictionaryEntry[] feasible =
        [
            .. eligible,
            .. scores.Promising.ExceptBy(verified.Select(entry => entry.Index), entry => entry.Index),
        ];
        var winner = eligible.Length > 0 ? eligible.MinBy(Cost(feasible)) : verified.MinBy(entry => job.Excess(entry.Figures));
        return new SubarrayDraft(Centres(winner.Index))
        {
            Dictionary = new DictionarySummary(
                Count,
                feasible.Length,
                [.. Front(eligible).Select(entry => new TileLayout(Centres(entry.Index), entry.Figures))]
            ),
        };
    }

    /// <summary>Those that no other matches or beats in sidelobe, beamwidth and eccentricity at once, lowest sidelobe first.</summary>
    private static List<DictionaryEntry> Front(DictionaryEntry[] entries)
    {
        var front = new List<DictionaryEntry>();
        foreach (var entry in entries.OrderBy(entry => (entry.Figures.SidelobeDb, entry.Figures.Product, entry.Figures.Eccentricity)))
        {
            if (
                !front.Exists(other =>
                    other.Figures.Product <= entry.Figures.Product && other.Figures.Eccentricity <= entry.Figures.Eccentricity
                )
            )
                front.Add(entry);
        }
        return front;
    }

    /// <summary>Eq. 1, with each figure scaled to 0–1 over the feasible layouts.</summary>
    private Func<DictionaryEntry, double> Cost(DictionaryEntry[] feasible)
    {
        Func<DictionaryEntry, double>[] terms =
        [
            Scaled(figures => figures.Product, settings.Cost.Beamwidth),
            Scaled(figures => figures.SidelobeDb, settings.Cost.Sidelobe),
            Scaled(figures => figures.Eccentricity, settings.Cost.Eccentricity),
        ];
        return entry => terms.Sum(term => term(entry));

        Func<DictionaryEntry, double> Scaled(Func<BeamFigures, double> figure, double weight)
        {
            double low = feasible.Min(entry => figure(entry.Figures)),
                high = feasible.Max(entry => figure(entry.Figures));
            return entry => weight * (figure(entry.Figures) - low) / (high - low + 1e-12);
        }
    }
}
