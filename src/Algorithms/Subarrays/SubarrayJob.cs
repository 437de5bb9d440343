namespace ClusterOpt.Algorithms.Subarrays;

/// <summary>Where do so many fixed tiles go? Each element is steered on its own.</summary>
/// <param name="Count">The number of tiles.</param>
/// <param name="Tile">One tile.</param>
/// <param name="Aperture">Where tiles may lie, wholly.</param>
public sealed record SubarrayJob(int Count, Tile Tile, Aperture Aperture) : ArrayJob<SubarrayDesign>
{
    internal const int MostTiles = 256,
        MostElements = 16_384;

    /// <summary>The main lobe is where 2π√(qᵀΣq) is below this, with Σ the covariance of the elements.</summary>
    internal const double MainlobeEdge = 1.8;

    private const double LongestSide = 200,
        LongestSideInService = 400;

    private Memo<SidelobeRegion> _seen;

    /// <summary>A limit on the product of the two half-power widths, in square degrees.</summary>
    public double MaxProduct { get; init; } = double.PositiveInfinity;

    /// <summary>A limit on the beam's eccentricity.</summary>
    public double MaxEccentricity { get; init; } = 1;

    /// <summary>A limit on the peak sidelobe.</summary>
    public double MaxSidelobeDb { get; init; } = double.PositiveInfinity;

    /// <summary>The centres of tiles that do not move. They count among <see cref="Count"/>.</summary>
    public IReadOnlyList<Point> Fixed { get; init; } = [];

    /// <summary>If set, the method is the paper's prefix tree, and otherwise annealing.</summary>
    public TreeSettings? Tree { get; init; }

    /// <summary>A beam whose quantised phases are searched once the tiles are placed.</summary>
    public SteeringSettings? Steering { get; init; }

    /// <summary>A simulation of direction finding with the final array.</summary>
    public DoaSettings? Doa { get; init; }

    internal Pins Pins => new(Fixed);

    /// <summary>The service's region, before a layout gives it a main lobe.</summary>
    internal SidelobeRegion Seen => _seen.Of(this, job => job.Service.Region(isLine: false, null));

    internal override int? DefaultStarts => Tree is null ? AnnealingSearch.DefaultStarts(this) : null;

    internal override void Check()
    {
        InvalidJobException.Within(Count, 1, MostTiles, "count");
        InvalidJobException.Within(MaxEccentricity, 0, 1, "max_eccentricity");
        InvalidJobException.Unless(Tile is { Columns: > 0, Rows: > 0, Pitch: { X: > 0, Y: > 0 } }, "subarray", "needs a grid and a pitch");
        Service.Check(isLine: false);
        Service.CheckFolds(isLine: false);
        Errors?.Check();
        Aperture.Check();
        var size = Aperture.Bounds.Size;
        InvalidJobException.Unless(!Aperture.IsLine, "aperture.shape", "tiles need a planar aperture; use a rectangle as high as one tile");
        InvalidJobException.Unless(
            Aperture.Bounds.LongerSide <= LongestSide,
            "aperture",
            $"{size.X:0.#} by {size.Y:0.#} wavelengths is past the limit of {LongestSide} a side for subarrays; check the units"
        );
        InvalidJobException.Unless(
            Math.Max(size.X * Seen.Reach.Extent.X, size.Y * Seen.Reach.Extent.Y) <= LongestSideInService,
            "aperture",
            $"band and scan widen {size.X:0.#} by {size.Y:0.#} wavelengths {Seen.Reach.Extent.X:0.##} times, past the limit of "
                + $"{LongestSideInService} a side for subarrays; shrink the aperture, the band or the scan"
        );
        InvalidJobException.Unless(
            (long)Count * Tile.Elements <= MostElements,
            "count",
            $"{Count} tiles of {Tile.Elements} elements are past the limit of {MostElements} elements"
        );
        var span = new Point((Tile.Columns - 1) * Tile.Pitch.X, (Tile.Rows - 1) * Tile.Pitch.Y);
        InvalidJobException.Unless(
            Tile.Footprint.X > span.X && Tile.Footprint.Y > span.Y,
            "subarray.footprint",
            $"must be larger than the {span.X:0.###} by {span.Y:0.###} wavelengths that the tile's elements span"
        );
        var room = TilePacking.Compact(this).Length;
        InvalidJobException.Unless(
            room >= Count,
            "count",
            $"packed in rows, this aperture has room for {room} tiles of {Tile.Footprint.X:0.###} by {Tile.Footprint.Y:0.###}; "
                + $"the job asks for {Count}. Lower count or enlarge the aperture"
        );
        InvalidJobException.Unless(Fixed.Count == 0 || Tree is null, "fixed", "the prefix tree cannot hold tiles; use method: annealing");
        Pins.Check(
            Aperture,
            Count,
            (region, centre) => region.Overhang(Tile.At(centre)) <= Aperture.Slack,
            gap => Tile.Overlap(gap) > Aperture.Slack ? "overlap; move one of the two" : null
        );
        Tree?.Check();
        Steering?.Check(this);
        Doa?.Check();
    }

    /// <summary>Every element, tile by tile, with equal weights.</summary>
    internal Layout Elements(Point[] centres)
    {
        var offsets = Layout.Grid(Tile.Columns, Tile.Rows, Tile.Pitch.X, Tile.Pitch.Y).Positions;
        return Layout.Uniform([.. centres.SelectMany(centre => offsets.Select(offset => centre + offset))]);
    }

    /// <summary>The covariance of all elements. The floor keeps it invertible when they stand in a line.</summary>
    internal Symmetric2 Covariance(ReadOnlySpan<Point> centres) =>
        Symmetric2.Covariance(centres) + Tile.Covariance + new Symmetric2(1e-12, 0, 1e-12);

    internal static Symmetric2 Mainlobe(Symmetric2 covariance) => covariance * Scalars.Square(Math.Tau / MainlobeEdge);

    internal SidelobeRegion Region(Point[] centres) => Service.Region(isLine: false, Mainlobe(Covariance(centres)));

    /// <summary>A direction, with the tile's own amplitude times the service's weight.</summary>
    internal Sample Sample(Point direction) => new(direction, Tile.Amplitude(direction) * Seen.EvenWeight(direction));

    internal BeamFigures Measure(Point[] centres)
    {
        var (narrow, wide) = new TileBeam(this).Widths(centres, Covariance(centres));
        return new BeamFigures(Sidelobes.PeakDbAgainst(MaxSidelobeDb, Elements(centres), Region(centres)), narrow, wide);
    }

    /// <summary>For isotropic elements that radiate into one hemisphere: 2M²/ΣΣ sin(2πd)/(2πd).</summary>
    internal double HemisphereDirectivityDbi(double radiated) => Scalars.PowerDb(2 * Scalars.Square(Count * Tile.Elements) / radiated);

    /// <summary>Whether a tile may stand here, given all centres but the one at <paramref name="except"/>.</summary>
    internal bool Admits(ReadOnlySpan<Point> centres, Point centre, int except = -1)
    {
        for (var k = 0; k < centres.Length; k++)
        {
            if (k != except && Tile.Overlap(centres[k] - centre) > Aperture.Slack)
                return false;
        }
        return Aperture.Overhang(Tile.At(centre)) <= Aperture.Slack;
    }

    /// <summary>How far the beam's shape is from the job's limits: zero if it keeps them. Both terms are relative widths.</summary>
    internal double ShapeExcess(double narrow, double wide)
    {
        var (product, eccentricity) = ShapeExcesses(narrow, wide);
        return Math.Max(0, product) + Math.Max(0, eccentricity);
    }

    /// <summary>Each is negative inside its limit.</summary>
    internal (double Product, double Eccentricity) ShapeExcesses(double narrow, double wide) =>
        (Math.Log(narrow * wide / MaxProduct), Math.Log(Math.Sqrt(1 - MaxEccentricity * MaxEccentricity) * wide / narrow));

    /// <summary>Zero for figures that meet every limit of the job.</summary>
    internal double Excess(BeamFigures figures) =>
        ShapeExcess(figures.NarrowWidth, figures.WideWidth) + Math.Max(0, figures.SidelobeDb - MaxSidelobeDb) / 10;

    private protected override Problem<SubarrayDesign> Choose()
    {
        Problem<SubarrayDesign> After<TState>(Search<TState, SubarrayDraft> placing) =>
            Of(new SubarraySearch<TState>(this, placing), draft => new SubarrayDesign(this, draft));
        return Tree is null ? After(new AnnealingSearch(this, StartsInUse)) : After(new PrefixTreeSearch(this, Tree));
    }
}
