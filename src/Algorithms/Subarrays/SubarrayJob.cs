namespace ClusterOpt.Algorithms.Subarrays;

/// <summary>Where do so many fixed tiles go? Each element is steered on its own.</summary>
/// <param name="Count">The number of tiles.</param>
/// <param name="Tile">One tile.</param>
/// <param name="Aperture">Where tiles may lie, wholly.</param>
public sealed record SubarrayJob(int Count, Tile Tile, Aperture Aperture) : ArrayJob<SubarrayDesign>
{
    internal const int MostTiles = 256,
        MostElements = 16_384,
        MostUnfactoredElements = 2048;

    /// <summary>The main lobe is where 2π√(qᵀΣq) is below this, with Σ the covariance of the elements.</summary>
    internal const double MainlobeEdge = 1.8;

    private const double LongestSide = 200,
        LongestSideInService = 400;

    private Memo<SidelobeRegion> _seen;
    private Memo<SubarrayJob> _radiating;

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

    /// <summary>Whether each tile but the fixed ones may stand at any angle.</summary>
    internal bool MayTurn { get; init; }

    internal Pins Pins => new(Fixed);

    /// <summary>Whether the pattern is that of one grid of elements times that of the centres.</summary>
    internal bool IsFactored => Tile.Positions is null && !MayTurn;

    /// <summary>A job with the same pattern that does factorise: this one, or else one in which each element is a tile.</summary>
    internal SubarrayJob Radiating =>
        IsFactored
            ? this
            : _radiating.Of(this, job => job with { Count = job.Count * job.Tile.Elements, Tile = Tile.Single, MayTurn = false });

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
        CheckTile();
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
    internal Layout Elements(Poses poses)
    {
        var offsets = Tile.Offsets;
        IEnumerable<Point> Placed(Point centre, int tile) => offsets.Select(offset => centre + offset.Turned(poses.Axis(tile)));
        return Layout.Uniform([.. poses.Centres.SelectMany(Placed)]);
    }

    /// <summary>The centres of the tiles of <see cref="Radiating"/>.</summary>
    internal Point[] Radiators(Poses poses) => IsFactored ? poses.Centres : Elements(poses).Positions;

    /// <summary>With the fixed tiles in their places, upright.</summary>
    internal Poses Pinned(Poses poses)
    {
        var pinned = poses.Rearranged(Pins.Apply);
        return pinned with { Angles = pinned.Angles?.Select((angle, k) => k < Fixed.Count ? 0 : angle).ToArray() };
    }

    /// <summary>The covariance of all elements. The floor keeps it invertible when they stand in a line.</summary>
    internal Symmetric2 Covariance(ReadOnlySpan<Point> centres) =>
        Symmetric2.Covariance(centres) + Tile.Covariance + new Symmetric2(1e-12, 0, 1e-12);

    internal static Symmetric2 Mainlobe(Symmetric2 covariance) => covariance * Scalars.Square(Math.Tau / MainlobeEdge);

    internal SidelobeRegion Region(Poses poses) => Service.Region(isLine: false, Mainlobe(Radiating.Covariance(Radiators(poses))));

    /// <summary>A direction, with the tile's own amplitude times the service's weight.</summary>
    internal Sample Sample(Point direction) => new(direction, Tile.Amplitude(direction) * Seen.EvenWeight(direction));

    internal BeamFigures Measure(Poses poses)
    {
        var radiators = Radiators(poses);
        var (narrow, wide) = new TileBeam(Radiating).Widths(radiators, Radiating.Covariance(radiators));
        return new BeamFigures(Sidelobes.PeakDbAgainst(MaxSidelobeDb, Elements(poses), Region(poses)), narrow, wide);
    }

    /// <summary>For isotropic elements that radiate into one hemisphere: 2M²/ΣΣ sin(2πd)/(2πd).</summary>
    internal double HemisphereDirectivityDbi(double radiated) => Scalars.PowerDb(2 * Scalars.Square(Count * Tile.Elements) / radiated);

    /// <summary>Whether all tiles lie inside the aperture and clear of each other.</summary>
    internal bool Fits(Poses poses)
    {
        TurnedBox[] tiles = [.. poses.Centres.Select((_, k) => Tile.At(poses, k))];
        bool IsClear(int k) => tiles.Take(k).All(other => tiles[k].Into(other).Depth <= Aperture.Slack);
        return tiles.Index().All(tile => Aperture.Overhang(tile.Item) <= Aperture.Slack && IsClear(tile.Index));
    }

    /// <summary>Whether an upright tile may stand here, given all centres but the one at <paramref name="except"/>.</summary>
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

    private void CheckTile()
    {
        var offsets = Tile.Offsets;
        var span = new Point(offsets.Max(offset => Math.Abs(offset.X)), offsets.Max(offset => Math.Abs(offset.Y))) * 2;
        InvalidJobException.Unless(
            Tile.Footprint.X > span.X && Tile.Footprint.Y > span.Y,
            "subarray.footprint",
            $"must be larger than the {span.X:0.###} by {span.Y:0.###} wavelengths that the tile's elements span"
        );
        if (IsFactored)
            return;
        InvalidJobException.Unless(
            offsets.Distinct().Count() == offsets.Length,
            "subarray",
            "two of the tile's elements stand in one place; remove one"
        );
        InvalidJobException.Unless(
            Tree is null,
            "method",
            "the prefix tree takes only upright tiles that are given as a grid; use method: annealing"
        );
        InvalidJobException.Unless(
            Count * Tile.Elements <= MostUnfactoredElements,
            "count",
            $"{Count} tiles of {Tile.Elements} elements are past the limit of {MostUnfactoredElements} elements for tiles that turn or are "
                + "no grid; lower count, or give an upright grid"
        );
        Seen.CheckSize(Aperture.Bounds.Size, Count * Tile.Elements, "aperture");
        InvalidJobException.Unless(
            !MayTurn || Service.Element.IsSmooth,
            "rotate",
            "would turn each tile's elements with it, and the model of this element has them all face one way; remove this key, or "
                + "give a cosine element"
        );
    }

    private protected override Problem<SubarrayDesign> Choose()
    {
        Problem<SubarrayDesign> After<TState>(Search<TState, SubarrayDraft> placing) =>
            Of(new SubarraySearch<TState>(this, placing), draft => new SubarrayDesign(this, draft));
        return Tree is null ? After(new AnnealingSearch(this, StartsInUse)) : After(new PrefixTreeSearch(this, Tree));
    }
}
