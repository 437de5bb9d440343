namespace ClusterOpt.Algorithms.Subarrays;

/// <summary>The three figures that Gupta et al. trade against each other.</summary>
internal readonly record struct BeamFigures(double SidelobeDb, double NarrowWidth, double WideWidth)
{
    public double Product => NarrowWidth * WideWidth;
    public double Eccentricity => Math.Sqrt(1 - Scalars.Square(NarrowWidth / WideWidth));
}

/// <summary>Where do so many fixed tiles go?</summary>
internal sealed record SubarrayJob(int Count, Tile Tile, Aperture Aperture)
{
    public const int MostTiles = 256,
        MostElements = 16_384;

    /// <summary>The main lobe is where 2π√(qᵀΣq) is below this, with Σ the covariance of the elements.</summary>
    public const double MainlobeEdge = 1.8;

    private const double LongestSide = 200;

    public double MaxScan { get; init; }
    public double MaxProduct { get; init; } = double.PositiveInfinity;
    public double MaxEccentricity { get; init; } = 1;
    public double MaxSidelobeDb { get; init; } = double.PositiveInfinity;
    public long Seed { get; init; }

    public double Radius => SidelobeRegion.ScanRadius(MaxScan);

    public void Check()
    {
        var size = Aperture.Bounds.Size;
        InvalidJobException.Unless(
            !Aperture.IsLine,
            "aperture.shape",
            "tiles need a planar aperture; use a rectangle as high as one tile"
        );
        InvalidJobException.Unless(
            Aperture.Bounds.LongerSide <= LongestSide,
            "aperture",
            $"{size.X:0.#} by {size.Y:0.#} wavelengths is past the limit of {LongestSide} a side for subarrays; check the units"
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
    }

    /// <summary>Every element, tile by tile, with equal weights.</summary>
    public Layout Elements(Point[] centres)
    {
        var offsets = Layout.Grid(Tile.Columns, Tile.Rows, Tile.Pitch.X, Tile.Pitch.Y).Positions;
        return Layout.Uniform([.. centres.SelectMany(centre => offsets.Select(offset => centre + offset))]);
    }

    /// <summary>The covariance of all elements. The floor keeps it invertible when they stand in a line.</summary>
    public Symmetric2 Covariance(ReadOnlySpan<Point> centres) =>
        Symmetric2.Covariance(centres) + Tile.Covariance + new Symmetric2(1e-12, 0, 1e-12);

    public static Symmetric2 Mainlobe(Symmetric2 covariance) => covariance * Scalars.Square(Math.Tau / MainlobeEdge);

    public SidelobeRegion Region(Point[] centres) => new(Radius, Mainlobe(Covariance(centres)));

    public BeamFigures Measure(Point[] centres)
    {
        var (narrow, wide) = new TileBeam(this).Widths(centres, Covariance(centres));
        return new BeamFigures(Sidelobes.PeakDb(Elements(centres), Region(centres)), narrow, wide);
    }

    /// <summary>For isotropic elements that radiate into one hemisphere: 2M²/ΣΣ sin(2πd)/(2πd).</summary>
    public double HemisphereDirectivityDbi(double radiated) => Scalars.PowerDb(2 * Scalars.Square(Count * Tile.Elements) / radiated);

    /// <summary>Whether a tile may stand here, given all centres but the one at <paramref name="except"/>.</summary>
    public bool Admits(ReadOnlySpan<Point> centres, Point centre, int except = -1)
    {
        for (var k = 0; k < centres.Length; k++)
        {
            if (k != except && Tile.Overlap(centres[k] - centre) > Aperture.Slack)
                return false;
        }
        return Aperture.Overhang(Tile.At(centre)) <= Aperture.Slack;
    }

    /// <summary>How far the beam's shape is from the job's limits: zero if it keeps them. Both terms are relative widths.</summary>
    public double ShapeExcess(double narrow, double wide)
    {
        var (product, eccentricity) = ShapeExcesses(narrow, wide);
        return Math.Max(0, product) + Math.Max(0, eccentricity);
    }

    /// <summary>Each is negative inside its limit.</summary>
    public (double Product, double Eccentricity) ShapeExcesses(double narrow, double wide) =>
        (Math.Log(narrow * wide / MaxProduct), Math.Log(Math.Sqrt(1 - MaxEccentricity * MaxEccentricity) * wide / narrow));

    /// <summary>Zero for figures that meet every limit of the job.</summary>
    public double Excess(BeamFigures figures) =>
        ShapeExcess(figures.NarrowWidth, figures.WideWidth) + Math.Max(0, figures.SidelobeDb - MaxSidelobeDb) / 10;
}

internal sealed record TileLayout(Point[] Centres, BeamFigures Figures);

/// <summary>The chosen centres, and what the method and the later stages add to them.</summary>
internal sealed record SubarrayDraft(Point[] Centres)
{
    public DictionarySummary? Dictionary { get; init; }

    /// <summary>Each element's setting of its phase shifter.</summary>
    public int[]? PhaseSteps { get; init; }

    /// <summary>The covariance of the estimator's error at each SNR.</summary>
    public Symmetric2[]? DoaErrors { get; init; }
}
