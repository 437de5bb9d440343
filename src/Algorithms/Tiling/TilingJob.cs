namespace ClusterOpt.Algorithms.Tiling;

/// <summary>Which neighbouring sites share a phase shifter, and with what amplitudes, for the lowest sidelobes in a scan?</summary>
/// <param name="Sites">The elements, in wavelengths, on a rectangular or a triangular lattice.</param>
/// <param name="Tiles">The shapes that may be used.</param>
public sealed record TilingJob(IReadOnlyList<Point> Sites, IReadOnlyList<TileShape> Tiles) : ArrayJob<TilingDesign>
{
    internal const int MostSites = 40_000,
        MostShapes = 8;

    /// <summary>The new covers, for each site, that make a cover random and bring its count of tiles down.</summary>
    private const int Shuffles = 20;

    private Memo<int[]> _allowed,
        _firstCover;
    private Memo<ArrayGeometry> _geometry;
    private Memo<SiteLattice> _lattice;
    private Memo<Placements> _placements;
    private Memo<Specification> _specification;
    private Memo<ArrayResponse> _response;
    private Memo<TiledCases> _fineCases;

    /// <summary>Sites outside it, or in its keep-outs, are left out.</summary>
    public Aperture? Aperture { get; init; }

    /// <summary>The most channels. Tiles of several sizes need it.</summary>
    public int? MaxChannels { get; init; }

    /// <summary>The lowest taper efficiency allowed. 1 asks for equal weights.</summary>
    public double MinEfficiency { get; init; } = 0.5;

    /// <summary>Where sidelobes begin along u and along v. By default it follows from the sites' extent.</summary>
    public Point? MainlobeRadii { get; init; }

    /// <summary>A limit on the peak sidelobe.</summary>
    public double? MaxSidelobeDb { get; init; }

    /// <summary>In place of <see cref="MainlobeRadii"/>: degrees from the beam, across and upwards.</summary>
    internal Point? MainlobeAngles { get; init; }

    internal int[] Allowed => _allowed.Of(this, job => Aperture.Among(job.Sites, job.Aperture));

    /// <summary>The allowed sites, which the search numbers from 0.</summary>
    internal ArrayGeometry Geometry => _geometry.Of(this, job => ArrayGeometry.Flat(job.Allowed.Select(site => job.Sites[site])));

    internal Box Bounds => Box.Around(Geometry.InPlane);

    internal SiteLattice Lattice => _lattice.Of(this, job => SiteLattice.Of(job.Sites, "sites").Among(job.Allowed));

    internal Placements Placements => _placements.Of(this, job => new(job.Lattice, job.Tiles));

    /// <summary>With a channel for each site.</summary>
    internal Specification Specification => _specification.Of(this, job => job.Specify());

    internal ArrayResponse Response => _response.Of(this, job => job.Specification.Response(job.Geometry));

    /// <summary>The samples on which amplitudes descend.</summary>
    internal TiledCases FineCases => _fineCases.Of(this, job => new(job.Specification, job.Response, job.Allowed.Length > 1000 ? 3 : 4));

    internal int MostTiles => MaxChannels ?? Allowed.Length;

    /// <summary>The mean number of sites in a tile.</summary>
    internal double TileSize => Math.Max(Tiles.Min(tile => tile.Cells.Count), (double)Allowed.Length / MostTiles);

    internal override int? DefaultStarts => new Tiler(this).DefaultStarts;

    /// <summary>The sites' own, which stands at least at the steering where all channels are in phase.</summary>
    internal override double? GratingLobeDb =>
        Service is { Coupling: null, Range: null, Embedded: null, Envelope: null }
            ? GratingLobes.LevelDb(Geometry.InPlane, (Service with { Scan = new Service().Scan }).Region(Geometry.IsLine, null))
            : null;

    /// <summary>The proof that there is a cover.</summary>
    private int[] FirstCover => _firstCover.Of(this, job => job.FindFirstCover());

    internal Specification With(Channels channels) => Specification with { Service = Specification.Service with { Channels = channels } };

    /// <summary>A random cover.</summary>
    internal int[] Cover(RandomStream random)
    {
        var own = Shuffled(new RandomCover(Placements, Lattice.Cells, random).Find() ?? [.. FirstCover], random);
        return own.Distinct().Count() <= MostTiles ? own : Shuffled([.. FirstCover], random);
    }

    internal void CheckSites() => GivenArrays.CheckSites(Sites, null, Aperture, MostSites);

    internal override void Check()
    {
        CheckSites();
        InvalidJobException.Within(Tiles.Count, 1, MostShapes, "tile");
        foreach (var cells in Tiles.Select(tile => tile.Cells))
        {
            InvalidJobException.Unless(
                cells.Count is >= 1 and <= TileShape.MostCells && cells.Distinct().Count() == cells.Count,
                "tile",
                $"a shape needs from 1 to {TileShape.MostCells} different cells"
            );
        }
        InvalidJobException.Unless(MinEfficiency is > 0 and <= 1, "min_efficiency", $"must be above 0 and at most 1, not {MinEfficiency}");
        InvalidJobException.Within(MaxSidelobeDb, -200, 0, "max_sidelobe");
        CheckChannels();
        Service.Check(Geometry.IsLine);
        Errors?.Check();
        GivenArrays.Check(Specification, Geometry, "sites");
        InvalidJobException.Unless(
            Service is { Coupling: null, Range: null } || FineCases.Samples.Count * Allowed.Length <= LobeSearch.MostEntries,
            "sites",
            $"{Allowed.Length} are too many to tile with coupling or a range; narrow field_of_view or the band, or remove that key"
        );
        InvalidJobException.Unless(
            Specification.Windows.Sum(window => window.Count(MaskedSites.PerLobe)) * Allowed.Length <= LobeSearch.MostEntries,
            "mask",
            $"covers too many lobes for {Allowed.Length} sites; narrow it or the band, or for a ceiling all round the beam give envelope"
        );
        _ = FirstCover;
    }

    private protected override Problem<TilingDesign> Choose() =>
        Of(new Tiler(this).Search(StartsInUse), choice => new TilingDesign(this, choice));

    private void CheckChannels()
    {
        var (smallest, largest) = (Tiles.Min(tile => tile.Cells.Count), Tiles.Max(tile => tile.Cells.Count));
        var (fewest, most) = ((Allowed.Length + largest - 1) / largest, Allowed.Length / smallest);
        InvalidJobException.Unless(
            smallest == largest || MaxChannels is not null,
            "tile",
            $"has several sizes, of which the search would take the smallest alone; add max_channels, from {fewest} to {most}"
        );
        InvalidJobException.Unless(
            MostTiles >= fewest,
            "max_channels",
            $"{Allowed.Length} sites need at least {fewest} of these tiles; raise it, or add a larger tile"
        );
    }

    private int[] FindFirstCover()
    {
        const string Cure = "change the sites or the aperture, or add a smaller shape to tile, such as [[0, 0]], with max_channels";
        if (Obstacles.To(Placements, Lattice, Geometry.InPlane) is { } reason)
            throw new InvalidJobException("tile", $"cannot cover the sites: {reason}; {Cure}");
        var random = new RandomStream(0);
        var search = new RandomCover(Placements, Lattice.Cells, random);
        var cover = search.Find()
            ?? throw new InvalidJobException(
                "tile",
                $"no cover was found, and there may be none: "
                    + $"the site at {Obstacles.Name(Geometry.InPlane[search.Uncovered])} stayed bare; {Cure}"
            );
        var count = Shuffled(cover, random).Distinct().Count();
        InvalidJobException.Unless(
            count <= MostTiles,
            "max_channels",
            $"no cover was found with fewer than {count} tiles; raise it to that"
        );
        return cover;
    }

    private int[] Shuffled(int[] cover, RandomStream random)
    {
        new Retiler(Placements, cover, random).Shuffle((MaxChannels is null ? 1 : 10) * Shuffles * cover.Length, MostTiles);
        return cover;
    }

    private Specification Specify()
    {
        var service = Service.Limited(MaxSidelobeDb) with { Channels = new(Enumerable.Range(0, Allowed.Length)) };
        var plain = new Specification(service, Geometry.IsLine, GivenArrays.MainlobeOf(Geometry, service, MainlobeRadii, MainlobeAngles));
        return new Masks(plain, Geometry.Breadth, isCurved: false).OnLayout(Mask);
    }
}
