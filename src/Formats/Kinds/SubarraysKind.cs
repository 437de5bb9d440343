using ClusterOpt.Algorithms.Subarrays;
using ClusterOpt.Formats.Jobs;

namespace ClusterOpt.Formats.Kinds;

internal sealed class SubarraysKind : JobKind
{
    private const string Tree = "prefix-tree";

    public override string Name => "subarrays";

    public override string[] Methods => ["annealing", Tree];

    protected override Key[] Keys =>
        [
            new Key("count", new Whole(1, SubarrayJob.MostTiles), "The number of tiles.").Required,
            new Key(
                "subarray",
                new Mapping(
                    SharedKeys.Grid(64).Required,
                    SharedKeys.Pitch,
                    new(
                        "footprint",
                        new Either(new Length(), ListOf.Pair(new Length())),
                        "The module's size along x and y. By default, grid times spacing."
                    )
                ),
                "One tile."
            ).Required,
            SharedKeys.Aperture,
            SharedKeys.MaxScan,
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
            new Key(
                "cost",
                new Mapping(Weight("beamwidth"), Weight("sidelobe"), Weight("eccentricity")),
                "The weights of the paper's cost.",
                "{}"
            ).For(Tree),
            new(
                "steering",
                new Mapping(
                    new Key("u", new Real(-1, 1), "The beam's u.", "0"),
                    new Key("v", new Real(-1, 1), "The beam's v.", "0"),
                    new Key("phase_bits", new Whole(1, 12), "The bits of each phase shifter.").Required,
                    new Key(
                        "max_gain_loss",
                        Real.Decibels(0, 20),
                        "A cap on the gain lost against ideal phases. By default 0.5, or more for 1 or 2 bits."
                    )
                ),
                "Searches the quantised phases for one beam."
            ),
            new(
                "doa",
                new Mapping(
                    new Key(
                        "snr",
                        new ListOf(Real.Decibels(-60, 60), 1, 200),
                        "SNRs per element.",
                        $"[{string.Join(", ", Enumerable.Range(-20, 26))}]"
                    ),
                    new Key("trials", new Whole(2, 10_000_000), "Trials at each SNR.", "1000"),
                    new Key(
                        "cap",
                        Real.Degrees(1, 80),
                        "Sources lie within this angle of broadside. By default max_scan, or 30 without it."
                    )
                ),
                "Compares the error of direction finding with its bound."
            ),
        ];

    public override Problem Build(Section job)
    {
        if (job.Method == Tree)
            job.NumberOrDefault("max_sidelobe", -10);
        var tiles = new SubarrayJob(job["count"].Int, ReadTile(job["subarray"]), SharedKeys.ReadAperture(job["aperture"]))
        {
            MaxScan = job["max_scan"].Number,
            MaxProduct = job.Find("max_beamwidth_product")?.Number ?? double.PositiveInfinity,
            MaxEccentricity = job.Find("max_eccentricity")?.Number ?? 1,
            MaxSidelobeDb = job.Find("max_sidelobe")?.Number ?? double.PositiveInfinity,
            Seed = job.Seed,
        };
        tiles.Check();
        var steering = job.Find("steering") is { } beam
            ? new SteeringSettings(
                new Point(beam["u"].Number, beam["v"].Number),
                beam["phase_bits"].Int,
                beam.NumberOrDefault("max_gain_loss", SteeringSettings.DefaultGainLoss(beam["phase_bits"].Int))
            )
            : null;
        steering?.Check(tiles);
        var doa = job.Find("doa") is { } trials
            ? new DoaSettings(
                [.. trials["snr"].Items.Select(snr => snr.Number).Order()],
                trials["trials"].Int,
                trials.NumberOrDefault("cap", tiles.MaxScan > 0 ? Math.Clamp(tiles.MaxScan, 1, 80) : 30)
            )
            : null;
        return job.Method == Tree
            ? Of(new PrefixTreeSearch(tiles, ReadTree(job)))
            : Of(new AnnealingSearch(tiles, job.OrDefault("starts", () => AnnealingSearch.DefaultStarts(tiles))));

        Problem Of<TState>(Search<TState, SubarrayDraft> placing) =>
            Problem.Of(
                new SubarraySearch<TState>(tiles, placing, steering, doa),
                new SubarrayDesigns(tiles, steering, doa).Measure,
                "every branch of the tree ran out of sites; use more sites, roots: all, or method: annealing"
            );
    }

    private static Key Weight(string figure) => new(figure, new Real(0, 1e6), $"The weight of the {figure}.", "0.5");

    private static Tile ReadTile(Section subarray)
    {
        var grid = SharedKeys.ReadGrid(subarray, SubarrayJob.MostElements);
        subarray.Node["footprint"] ??= new JsonArray(grid.Columns * grid.Spacing.X, grid.Rows * grid.Spacing.Y);
        return new Tile(grid.Columns, grid.Rows, grid.Spacing, subarray["footprint"].Pair);
    }

    private static TreeSettings ReadTree(Section job)
    {
        var (sites, cost) = (job["sites"].Pair, job["cost"]);
        return new TreeSettings(
            (int)sites.X,
            (int)sites.Y,
            job["bin_size"].Number,
            job["per_bin"].Int,
            (cost["beamwidth"].Number, cost["sidelobe"].Number, cost["eccentricity"].Number)
        )
        {
            EverySiteIsARoot = job["roots"].Text == "all",
        };
    }
}
