using ClusterOpt.Algorithms.Searches.Custom;

namespace ClusterOpt.Algorithms.Thinning;

/// <summary>Which so many of these sites are on, for the lowest sidelobes with equal weights?</summary>
/// <param name="Sites">Where elements could stand, in wavelengths. The design gives indices into this list.</param>
/// <param name="Elements">The number that are on.</param>
public sealed record ThinningJob(IReadOnlyList<Point> Sites, int Elements) : ArrayJob<ThinningDesign>
{
    internal const int MostSites = 40_000;

    /// <summary>A fixed element this near to a site, in wavelengths, is on it.</summary>
    private const double OnSite = 0.01;

    private Memo<int[]> _allowed,
        _channels,
        _pinned;
    private Memo<Specification> _specification;
    private Memo<ArrayGeometry> _geometry;

    /// <summary>Sites outside it, or in its keep-outs, stay off.</summary>
    public Aperture? Aperture { get; init; }

    /// <summary>The positions of sites that stay on. They count among <see cref="Elements"/>.</summary>
    public IReadOnlyList<Point> Fixed { get; init; } = [];

    /// <summary>Lists of sites, of which at most one each is on. <see cref="SiteGroups"/> makes the usual ones.</summary>
    public IReadOnlyList<IReadOnlyList<int>> Groups { get; init; } = [];

    /// <summary>Where sidelobes begin along u and along v. By default it follows from the sites' extent.</summary>
    public Point? MainlobeRadii { get; init; }

    /// <summary>Asks for the fewest elements that meet this level in dB. <see cref="Elements"/> is then the most to try.</summary>
    public double? MaxSidelobeDb { get; init; }

    /// <summary>If set, it is lowered in place of the peak sidelobe.</summary>
    public CustomObjective? Objective { get; init; }

    /// <summary>The sites in space, if they stand on a curve.</summary>
    internal ArrayGeometry? Surface { get; init; }

    /// <summary>In place of <see cref="MainlobeRadii"/>: degrees from the beam, across and upwards.</summary>
    internal Point? MainlobeAngles { get; init; }

    internal ArrayGeometry Geometry => _geometry.Of(this, job => job.Surface ?? ArrayGeometry.Flat(job.Sites));

    internal int[] Allowed => _allowed.Of(this, job => Aperture.Among(job.Sites, job.Aperture));

    internal int[] Pinned => _pinned.Of(this, job => [.. job.Fixed.Select(job.NearestSite)]);

    /// <summary>Each site's.</summary>
    internal int[] Channels => _channels.Of(this, job => SiteGroups.Numbers(job.Groups, job.Sites.Count));

    /// <summary>The channels that reach an allowed site.</summary>
    internal int MostElements => Allowed.DistinctBy(site => Channels[site]).Count();

    internal Box Bounds => Box.Around(At(Allowed));

    internal Point Mainlobe => MainlobeRadii ?? Service.DefaultMainlobe(At(Allowed));

    internal bool IsLine => Surface is null && Bounds.Size.Y == 0;

    internal Specification Specification => _specification.Of(this, job => job.Specify());

    internal bool Folds => Specification.Folds(Surface is not null);
    internal bool NearlyFolds => Specification.NearlyFolds(Surface is not null);
    internal SidelobeRegion Region => Specification.Region;
    internal override int? DefaultStarts =>
        Objective?.DefaultWidth ?? (MaxSidelobeDb is null && !FindsFewest ? new Thinner(this).DefaultStarts : null);

    internal override double? GratingLobeDb => Folds && Objective is null ? GratingLobes.LevelDb(At(Allowed), Region) : null;

    internal Point[] At(IEnumerable<int> indices) => [.. indices.Select(i => Sites[i])];

    /// <summary>The ranking level with these sites on: the one that a result would report, or one that is quicker to find.</summary>
    internal double LevelDb(int[] sites, bool isFinal)
    {
        var layout = Layout.Uniform(At(sites));
        DrivenArray Drive() => Specification.Drive(Specification.Response(Geometry.Among(sites)), layout.Weights);
        var levelDb =
            NearlyFolds && !isFinal ? Ranking.FoldedDb(Specification, layout, 5)
            : Folds ? Sidelobes.TrueDb(layout, Region)
            : Ranking.SearchedDb(Specification, Drive(), isFinal ? Thoroughness.Exact : Thoroughness.Ranking);
        return Ranking.Within(Specification, Drive, levelDb);
    }

    /// <summary>The modelled microseconds of the quicker of those levels, for sites that are spread over all that are allowed.</summary>
    internal double WorkOfLevel()
    {
        // The fast path samples each lobe 50 times, and climbs about one in two.
        if (NearlyFolds)
            return Region.Lobes(Bounds.Size) * (1 + 0.02 * Elements);
        int[] spread = [.. Enumerable.Range(0, Elements).Select(k => Allowed[(int)((long)k * Allowed.Length / Elements)])];
        return new LobeSearch(Specification.Response(Geometry.Among(spread)), Specification, Thoroughness.Ranking).WorkAlone;
    }

    internal void CheckSites() => GivenArrays.CheckSites(Sites, Surface, Aperture, MostSites);

    internal override void Check()
    {
        CheckSites();
        InvalidJobException.Unless(
            Elements >= Math.Max(2, Fixed.Count) && Elements <= Allowed.Length,
            "elements",
            $"must be from {Math.Max(2, Fixed.Count)} to the {Allowed.Length} sites that are allowed, not {Elements}"
        );
        InvalidJobException.Unless(
            Elements <= MostElements,
            "elements",
            $"groups leaves {MostElements} channels for {Elements} elements; lower elements, or make the groups smaller"
        );
        foreach (var (i, site) in Pinned.Index())
        {
            var (key, name) = ($"fixed[{i}]", $"({Fixed[i].X:0.####}, {Fixed[i].Y:0.####}) wavelengths");
            InvalidJobException.Unless(
                (Sites[site] - Fixed[i]).Length <= OnSite,
                key,
                $"{name} is on no site; the nearest is site {site} at [{Sites[site].X:0.####}, {Sites[site].Y:0.####}]"
            );
            InvalidJobException.Unless(
                Allowed.Contains(site),
                key,
                $"{name} is outside the aperture or inside a keep-out; move one of the two"
            );
            InvalidJobException.Unless(Array.IndexOf(Pinned, site) == i, key, $"{name} is listed twice; keep one");
            InvalidJobException.Unless(
                Pinned[..i].All(other => Channels[other] != Channels[site]),
                key,
                $"{name} shares its group with an earlier one; keep one"
            );
        }
        InvalidJobException.Within(MaxSidelobeDb, -200, 0, "max_sidelobe");
        Service.Check(IsLine, Surface is not null);
        Errors?.Check();
        GivenArrays.Check(Specification, Geometry.Among(Allowed), "sites");
        Objective?.Check(StartsInUse, Elements, Specification);
        InvalidJobException.Unless(
            Specification.Windows.Sum(window => window.Count(NearlyFolds ? 2 : MaskedSites.PerLobe)) * Allowed.Length
                <= 20 * Thinner.MostMaskEntries,
            "mask",
            $"covers too many lobes for {Allowed.Length} sites; narrow it or the band, or for a ceiling all round the beam give envelope"
        );
        if (!NearlyFolds)
            return;
        if (Service.Envelope is null)
            Region.CheckMainlobe(Mainlobe);
        Region.CheckSize(Bounds.Size, Allowed.Length, "sites");
    }

    private protected override Problem<ThinningDesign> Choose()
    {
        ThinningDesign Measured(SiteChoice choice) => new(this, choice.Sites);
        if (Objective is not null)
        {
            var (builtIn, proposer) = (new Thinner(this).Search(starts: 1, rounds: 0), new SiteProposer(this, StartsInUse));
            CustomSearch<EvolutionState<SiteChoice>, SiteChoice, SiteMemory> search = new(Seed, Objective, StartsInUse, builtIn, proposer);
            return Of(search, best => ArrayDesign.WithObjective(Measured(best.Design), best.Figures));
        }
        if (Fewest.Of(Specification, MaxSidelobeDb, FindsFewest) is not { } fewest)
            return Of(new Thinner(this).Search(StartsInUse), Measured);
        var tables = new Thinner(this).Tables;
        Evolution<SiteChoice> SearchFor(int count, bool isThorough)
        {
            var thinner = new Thinner(this with { Elements = count, MaxSidelobeDb = null }, tables);
            var starts = Starts ?? Math.Max(thinner.DefaultStarts / 3, 2);
            return isThorough ? thinner.Search(starts) : thinner.Search(Math.Min(starts, 2), rounds: 0);
        }
        double Level(SiteChoice choice) =>
            Folds && Specification is { Rules: [], Service.Limits.HasFloor: false }
                ? Sidelobes.PeakDbAgainst(fewest.GoalDb, Layout.Uniform(At(choice.Sites)), Region)
                : LevelDb(choice.Sites, isFinal: true);

        // On a curve the elements do not all face the beam, so a lone one says nothing of the count.
        var counts = (Math.Min(Math.Max(Math.Max(2, Fixed.Count), Surface is null ? fewest.Count : 0), Elements), Elements);
        return Of(
            new FewestSearch<EvolutionState<SiteChoice>, SiteChoice>(Seed, fewest.GoalDb, counts, SearchFor, Level)
            {
                LevelDb = fewest.LevelDb,
            },
            Measured
        );
    }

    private Specification Specify()
    {
        var allowed = Geometry.Among(Allowed);
        var plain = new Specification(
            Service.Limited(MaxSidelobeDb),
            IsLine,
            GivenArrays.MainlobeOf(allowed, Service, MainlobeRadii, MainlobeAngles)
        );
        return new Masks(plain, allowed.Breadth, allowed.IsCurved).OnLayout(Mask);
    }

    private int NearestSite(Point position) => Enumerable.Range(0, Sites.Count).MinBy(i => (Sites[i] - position).LengthSquared);
}
