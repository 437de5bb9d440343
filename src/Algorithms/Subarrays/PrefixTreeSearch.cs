namespace ClusterOpt.Algorithms.Subarrays;

/// <summary>Layouts of so many tiles, as runs of sites; the children kept so far; and later the scores and the choice.</summary>
internal sealed record TreeState(
    int Depth,
    ushort[] Layouts,
    int Wave,
    TreeChild[] Kept,
    DictionaryScores? Scores = null,
    SubarrayDraft? Choice = null
);

/// <summary>
/// Gupta et al., "On beam design for sparse arrays of subarrays". Each layer grows in waves of more and more parents. A wave
/// knows the keys that the earlier ones kept, so its units send back only the few children that can displace them.
/// </summary>
internal sealed class PrefixTreeSearch : Search<TreeState, SubarrayDraft>
{
    public const int MostSitesPerSide = 255;
    private const double MostBins = 3e7,
        MostStoredSites = 9e7,
        ChildrenPerUnit = 2e7,
        Growing = 0.85,
        Scoring = 0.92;
    private const int LayoutsPerUnit = 4000;
    private static readonly double[] Waves = [0, 1 / 64.0, 1 / 16.0, 1 / 4.0, 1];

    private readonly SubarrayJob _job;
    private readonly TreeSettings _settings;
    private readonly SiteGrid _sites;
    private readonly Once<TileGrid> _grid;

    public PrefixTreeSearch(SubarrayJob job, TreeSettings settings)
        : base(job.Seed)
    {
        (_job, _settings, _sites, _grid) = (
            job,
            settings,
            new SiteGrid(job, settings.Columns, settings.Rows),
            new(() => new TileGrid(job))
        );
        InvalidJobException.Unless(
            _sites.IsUsable.Contains(true),
            "sites",
            "no site leaves room for a tile inside the aperture; use more sites"
        );
        var bins = Scalars.Square(settings.BinsPerSide(_sites));
        InvalidJobException.Unless(
            bins <= MostBins,
            "bin_size",
            $"{settings.BinSize} makes more than {MostBins:0} bins in this aperture; raise it"
        );
        // The smaller eigenvalue is at most the larger, and their sum at most the side, so a quarter of the bins can fill.
        var layouts = Math.Min((bins / 4 + 1) * settings.PerBin, Math.Pow(_sites.Count, job.Count));
        InvalidJobException.Unless(
            layouts * (job.Count + 10) <= MostStoredSites,
            "per_bin",
            $"the dictionary could hold {layouts:0} layouts of {job.Count} tiles, which is past the limit; lower per_bin or raise bin_size"
        );
    }

    public override Objective Objective => Objective.PeakSidelobe;

    public override TreeState Initial =>
        new(
            1,
            [
                .. (
                    _settings.EverySiteIsARoot
                        ? Enumerable.Range(0, _sites.Count).Where(site => _sites.IsUsable[site])
                        : _sites.Roots(everyQuadrant: !_job.Aperture.IsMirrored || !_job.Seen.IsEven)
                ).Select(site => (ushort)site),
            ],
            0,
            []
        );

    public override Stage<TreeState>? Plan(TreeState state)
    {
        if (state.Layouts.Length == 0)
            return null;
        if (state.Depth < _job.Count)
            return Grow(state);
        var dictionary = new TreeDictionary(_job, _settings, _sites, state.Layouts);
        if (state.Scores is not { } scores)
        {
            return Stage
                .Collect(
                    "scoring",
                    (dictionary.Count + LayoutsPerUnit - 1) / LayoutsPerUnit,
                    unit =>
                        dictionary.Score(
                            _grid.Value,
                            unit.Index * LayoutsPerUnit,
                            Math.Min((unit.Index + 1) * LayoutsPerUnit, dictionary.Count)
                        ),
                    (DictionaryScores[] parts) => state with { Scores = dictionary.Merge(parts) }
                )
                .Covering(Growing, Scoring);
        }
        var finalists = dictionary.Finalists(scores);
        return Stage
            .Collect(
                "verifying",
                finalists.Length,
                unit => finalists[unit.Index] with { Figures = _job.Measure(dictionary.Centres(finalists[unit.Index].Index)) },
                (DictionaryEntry[] verified) => new TreeState(state.Depth, [], 0, [], Choice: dictionary.Choose(scores, verified)),
                entry => entry.Figures.SidelobeDb
            )
            .Covering(Scoring, 1);
    }

    public override SubarrayDraft? Best(TreeState state) => state.Choice;

    private Stage<TreeState> Grow(TreeState state)
    {
        var parents = state.Layouts.Length / state.Depth;
        int first = (int)(parents * Waves[state.Wave]),
            count = (int)(parents * Waves[state.Wave + 1]) - first;
        var units = (int)Math.Min(Math.Ceiling((double)count * _sites.Count / ChildrenPerUnit), count);
        var layer = new TreeLayer(_sites, _settings, state.Layouts, state.Depth, _job.Seed);
        var cutoffs = new Once<ushort[]>(() => layer.Cutoffs(state.Kept));
        return Stage
            .Fold(
                $"layer {state.Depth + 1}",
                units,
                unit => layer.Expand(Boundary(unit.Index), Boundary(unit.Index + 1), cutoffs.Value),
                () => new List<TreeChild[]>(),
                Add,
                parts => Advance(state, Merged(parts.Prepend(state.Kept)))
            )
            .Covering(Through(state.Wave), Through(state.Wave + 1));

        int Boundary(int unit) => first + (int)((long)count * unit / units);

        double Through(int wave) => Growing * (state.Depth - 1 + Waves[wave]) / (_job.Count - 1);

        TreeChild[] Merged(IEnumerable<TreeChild[]> parts) => TreeLayer.Prune(parts.SelectMany(part => part), _settings.PerBin);

        void Add(List<TreeChild[]> parts, TreeChild[] children)
        {
            parts.Add(children);
            if (parts.Skip(1).Sum(part => part.Length) < TreeLayer.PruneAbove)
                return;
            parts[0] = Merged(parts);
            parts.RemoveRange(1, parts.Count - 1);
        }
    }

    private static TreeState Advance(TreeState state, TreeChild[] kept)
    {
        if (state.Wave + 2 < Waves.Length)
            return state with { Wave = state.Wave + 1, Kept = kept };
        // Shuffled parents make each wave a fair sample of the next layer's bins.
        Array.Sort(kept.Select(child => RandomStream.Mix(child.Key)).ToArray(), kept);
        var layouts = new ushort[kept.Length * (state.Depth + 1)];
        foreach (var (index, child) in kept.Index())
        {
            state.Layouts.AsSpan(child.Parent * state.Depth, state.Depth).CopyTo(layouts.AsSpan(index * (state.Depth + 1)));
            layouts[index * (state.Depth + 1) + state.Depth] = (ushort)child.Site;
        }
        return new TreeState(state.Depth + 1, layouts, 0, []);
    }
}
