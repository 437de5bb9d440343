using ClusterOpt.Algorithms.Subarrays;
using ClusterOpt.Formats.Keys;
using ClusterOpt.Formats.Reports;

namespace ClusterOpt.Formats.Kinds;

internal sealed class SubarraysKind : JobKind
{
    private const string Tree = "prefix-tree";

    private static readonly Mapping Weights = new(Weight("beamwidth"), Weight("sidelobe"), Weight("eccentricity"));

    public override string Name => "subarrays";

    public override string[] Methods => ["annealing", Tree];

    protected override Key[] Keys =>
        [
            new Key("count", new Whole(1, SubarrayJob.MostTiles), "The number of tiles.").Required,
            new Key(
                "subarray",
                new Mapping([
                    SharedKeys.Grid(64),
                    .. ArraySource.Shape(SubarrayJob.MostUnfactoredElements).Keys.Where(key => key.Name != "grid"),
                    new(
                        "footprint",
                        new Either(new Length(), ListOf.Pair(new Length())),
                        "The module's size along x and y. By default, the elements' span plus their spacing."
                    ),
                ]),
                "One tile."
            ).Required,
            new Key("rotate", new Flag(), "Whether each tile may turn, to any angle.").For("annealing"),
            ApertureKeys.Aperture,
            ApertureKeys.KeepOut,
            ApertureKeys.Fixed(SubarrayJob.MostTiles, "The centres [x, y] of tiles that do not move. They count among the tiles."),
            ServiceKeys.MaxScan with
            {
                Default = "0",
            },
            .. ServiceKeys.Service,
            .. LimitKeys.Gain,
            ServiceKeys.Errors,
            new("max_beamwidth_product", new Real(1e-4, 32_400), "A limit on the product of the two half-power widths, in square degrees."),
            new("max_eccentricity", new Real(0, 1), "A limit on the beam's eccentricity."),
            new("max_sidelobe", Real.Decibels(-100, 0), "A limit on the peak sidelobe. The prefix tree's default is the paper's -10."),
            new Key(
                "sites",
                new Either(new Whole(1, PrefixTreeSearch.MostSitesPerSide), ListOf.Pair(new Whole(1, PrefixTreeSearch.MostSitesPerSide))),
                "The grid of sites over the aperture.",
                "[100, 100]"
            ).For(Tree),
            new Key("bin_size", new Real(1e-6, 1e9), "The side of a pruning bin, in square wavelengths.", "0.2").For(Tree),
            new Key("per_bin", new Whole(1, 10_000_000), "Layouts kept in each bin.", "2").For(Tree),
            new Key("roots", new Choice("few", "all"), "Start from nine sites, or from every site.", "few").For(Tree),
            new Key("cost", Weights, "The weights of the paper's cost.", "{}").For(Tree),
            new(
                "steering",
                new Mapping(
                    new Key("u", new Real(-1, 1), "The beam's u.", "0"),
                    new Key("v", new Real(-1, 1), "The beam's v.", "0"),
                    new Key("phase_bits", new Whole(1, 12), "The bits of each phase shifter.").Required,
                    new Key("cost", Weights, "Lowers the paper's weighted sum, in place of the sidelobe alone."),
                    new Key(
                        "max_gain_loss",
                        Real.Decibels(0, 20),
                        "A cap on the gain lost against ideal phases. By default 0.5, or more for 1 or 2 bits."
                    )
                ),
                "Searches the quantised phases for one beam."
            ),
            SharedKeys.Doa(),
        ];

    public override Problem Build(Section job)
    {
        if (job.Method == Tree)
            job.NumberOrDefault("max_sidelobe", -10);
        var service = ServiceKeys.Read(job, isLine: false);
        var tiles = new SubarrayJob(job["count"].Int, ReadTile(job["subarray"]), ApertureKeys.Read(job))
        {
            Service = service,
            MayTurn = (bool?)job.Node["rotate"] ?? false,
            Errors = ServiceKeys.ReadErrors(job),
            Fixed = ApertureKeys.ReadFixed(job, isLine: false),
            MaxProduct = job.Find("max_beamwidth_product")?.Number ?? double.PositiveInfinity,
            MaxEccentricity = job.Find("max_eccentricity")?.Number ?? 1,
            MaxSidelobeDb = job.Find("max_sidelobe")?.Number ?? double.PositiveInfinity,
            Tree = job.Method == Tree ? ReadTree(job) : null,
            Steering = job.Find("steering") is { } beam ? ReadSteering(beam) : null,
            Doa = job.Find("doa") is { } trials ? SharedKeys.ReadDoa(trials, Math.Max(service.Scan.Azimuth, service.Scan.Elevation)) : null,
        };
        return Problem.Of(
            job,
            tiles,
            design => new SubarrayPresenter(tiles, design, new ArrayPresenter(design, job.Hertz())).Present(),
            job.Method == Tree
                ? "every branch of the tree ran out of sites; use more sites, roots: all, or method: annealing"
                : "no way was found to fit the tiles around the fixed ones; lower count, or move those"
        );
    }

    private static SteeringSettings ReadSteering(Section beam)
    {
        var steering = new SteeringSettings(new Point(beam["u"].Number, beam["v"].Number), beam["phase_bits"].Int);
        return steering with
        {
            MaxGainLossDb = beam.NumberOrDefault("max_gain_loss", steering.MaxGainLossDb),
            Cost = beam.Find("cost") is { } cost ? ReadWeights(cost) : null,
        };
    }

    private static Key Weight(string figure) => new(figure, new Real(0, 1e6), $"The weight of the {figure}.", "0.5");

    private static (double, double, double) ReadWeights(Section cost) =>
        (cost["beamwidth"].Number, cost["sidelobe"].Number, cost["eccentricity"].Number);

    private static Tile ReadTile(Section subarray)
    {
        if (subarray.OneOf("grid", "positions", "file") != "grid")
            return ReadLayout(subarray);
        var grid = SharedKeys.ReadGrid(subarray, SubarrayJob.MostElements);
        subarray.Node["footprint"] ??= new JsonArray(grid.Columns * grid.Spacing.X, grid.Rows * grid.Spacing.Y);
        return new Tile(grid.Columns, grid.Rows, grid.Spacing, subarray["footprint"].Pair);
    }

    /// <summary>Positions count from the module's centre. Those of a drawing often count from a corner, and are then centred.</summary>
    private static Tile ReadLayout(Section subarray)
    {
        var (layout, notes) = (ArraySource.Read(subarray, SubarrayJob.MostUnfactoredElements), subarray.Source.Notes);
        if (layout.Weights.Distinct().Count() > 1)
            notes.Add("Warning: the weights in the tile's file are not used, since all elements of a subarray have equal weights.");
        var bounds = layout.Bounds;
        var given = subarray.Find("footprint")?.Pair;
        var isInside = layout.Positions.All(at => 2 * Math.Abs(at.X) < given?.X && 2 * Math.Abs(at.Y) < given?.Y);
        var centre = isInside ? default : bounds.Centre;
        if (centre.Length > Aperture.Slack)
            notes.Add(
                "The tile's elements were centred on its footprint. To place them off its centre, give footprint, and positions from there."
            );
        else if (bounds.Centre.Length > Aperture.Slack)
            notes.Add("The tile's positions are taken from the centre of its footprint, so its elements stand off that centre.");
        var spacing = layout.Count > 1 ? Math.Max(ArrayMetrics.Pairs(layout).Nearest, Length.Shortest) : 0.5;
        // This default is not written into the job, where it would count as given and change the centre.
        return Tile.Of([.. layout.Positions.Select(at => at - centre)], given ?? bounds.Size + new Point(spacing, spacing));
    }

    private static TreeSettings ReadTree(Section job)
    {
        var sites = job["sites"].Pair;
        return new TreeSettings
        {
            Columns = (int)sites.X,
            Rows = (int)sites.Y,
            BinSize = job["bin_size"].Number,
            PerBin = job["per_bin"].Int,
            Cost = ReadWeights(job["cost"]),
            EverySiteIsARoot = job["roots"].Text == "all",
        };
    }
}
