using System.Text;
using ClusterOpt.Algorithms.Coarrays;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Tests.Coarrays;

public class CoarrayTests
{
    [Theory]
    [InlineData(CoarrayType.Difference, new[] { 1, 3, 6, 9, 13, 17, 23, 29, 36, 43, 50, 58, 68 })]
    [InlineData(CoarrayType.Sum, new[] { 1, 2, 4, 6, 8, 10, 13, 16, 20, 22, 27, 32, 36, 40 })]
    public void The_known_lengths_are_found_and_proved(CoarrayType type, int[] lengths) =>
        Assert.All(lengths.Index(), known =>
        {
            var design = new CoarrayJob(known.Index + 2) { Coarray = type }.Solve();
            Assert.Equal((known.Item, true), (design.Length, design.ProvedOptimal));
            Assert.True(IsHoleFree(design.Sites, type));
        });

    [Fact]
    public void Tiny_units_agree_with_exhaustive_search_around_fixed_and_forbidden_sites()
    {
        var (random, impossible) = (new RandomStream(1), 0);
        for (var trial = 0; trial < 100; trial++)
        {
            int[] sites = [.. random.Permutation(16).Select(site => site + 1)];
            var job = new CoarrayJob(4 + random.Below(4))
            {
                Coarray = (CoarrayType)random.Below(2),
                Fixed = sites[..random.Below(3)],
                Forbidden = sites[^random.Below(5)..],
                LeastUnitNodes = 1 + random.Below(4),
                Nodes = 4000,
            };
            var (design, longest) = (job.Solve(), Exhaustive(job, [0]));
            Assert.Equal(longest, design?.Length);
            Assert.True(design is null || (design.ProvedOptimal && IsHoleFree(design.Sites, job.Coarray)));
            impossible += design is null ? 1 : 0;
        }
        Assert.InRange(impossible, 5, 60);
    }

    [Theory]
    [InlineData(CoarrayType.Difference, 12, 51)]
    [InlineData(CoarrayType.Sum, 13, 33)]
    public void A_tree_in_parts_has_the_nodes_of_the_whole(CoarrayType type, int elements, int length)
    {
        var job = new CoarrayJob(elements) { Coarray = type };
        var whole = new RulerTree(job, new(length, 0, []));
        Assert.Empty(whole.Search(long.MaxValue, 1));
        var (open, nodes) = (new Stack<Branch>([new Branch(length, 0, [])]), 0L);
        while (open.TryPop(out var branch))
        {
            var part = new RulerTree(job, branch);
            part.Search(7, 1 + open.Count % 4).ForEach(open.Push);

            // A part does not count the node at which it begins.
            nodes += part.Nodes + (branch.Path.Length > 0 ? 1 : 0);
        }
        Assert.Equal(whole.Nodes, nodes);
        Assert.True(nodes > 500);
    }

    [Fact]
    public void The_tree_finds_a_line_past_128_sites()
    {
        var known = Constructions.Longest(new(22));
        var job = new CoarrayJob(22) { Fixed = [.. known.Where(site => site is < 30 or > 140)] };
        var tree = new RulerTree(job, new(168, 0, []));
        tree.Search(1_000_000, 1);
        Assert.Equal(168, tree.Found.Max());
        Assert.True(tree.Found.Length <= 22 && IsHoleFree(tree.Found, job.Coarray));
    }

    /// <summary>Wichmann's 4r(r + s + 2) + 3(s + 1) at r = 16, and more than the nested array's (N² + 6N − 7)/8.</summary>
    [Theory]
    [InlineData(CoarrayType.Difference, 100, 3366)]
    [InlineData(CoarrayType.Sum, 70, 665)]
    public void A_large_line_is_constructed_and_not_called_optimal(CoarrayType type, int elements, int atLeast)
    {
        var job = new CoarrayJob(elements) { Coarray = type };
        var design = job.Solve();
        Assert.True(design.Length >= atLeast && IsHoleFree(design.Sites, type), $"{design.Length}");
        Assert.Equal(Enumerable.Range(design.Length + 1, job.CountingBound - design.Length), design.OpenLengths);
        var moved = (job with { Forbidden = [design.Sites[elements / 2]], Fixed = [design.Sites[elements / 2] + 1] }).Solve();
        Assert.True(moved.Length > 0.7 * design.Length && IsHoleFree(moved.Sites, type), $"{moved.Length}");
    }

    [Fact]
    public void Rounds_go_on_with_the_proof()
    {
        const string Job = "kind: coarray\nelements: 13\nnodes: 2000\n";
        var (begun, finished) = (Jobs.Solve(Job), Jobs.Solve($"{Job}rounds: 1000"));
        Assert.False((bool)begun["metrics"]["proved_optimal"]);
        Assert.InRange(begun.Metric("nodes"), 1, 2000);
        Assert.Contains("still open: 58 to", (string)begun["notes"][0]);
        Assert.Equal((58, true), (finished.Metric("length"), (bool)finished["metrics"]["proved_optimal"]));
    }

    [Fact]
    public void A_job_that_nothing_fits_says_so() =>
        Assert.Contains("no hole-free line", Jobs.Run(Jobs.Parse("kind: coarray\ncoarray: sum\nelements: 6\nforbidden: [1]")).Shortfall);

    [Theory]
    [InlineData("elements: 6\nforbidden: [0]", "site 0 holds")]
    [InlineData("elements: 6\nfixed: [3]\nforbidden: [3]", "also fixed")]
    [InlineData("elements: 2\nfixed: [1, 2]", "3 sites")]
    [InlineData("elements: 6\nstarts: 3", "no random starts")]
    [InlineData("elements: 65\nnodes: 3", "not searched")]
    [InlineData("elements: 6\ncoarray: sum\ndoa: {sources: [0]}", "works on differences")]
    [InlineData("elements: 6\nspacing: 0.7\ndoa: {sources: [40]}", "looks like")]
    [InlineData("elements: 2\ndoa: {sources: [0, 10]}", "at most 1")]
    public void Bad_keys_are_refused(string keys, string complaint) => Assert.Contains(complaint, Jobs.Refusal($"kind: coarray\n{keys}"));

    [Fact]
    public void Imaging_takes_a_designed_line_in_place_of_the_papers()
    {
        var line = Jobs.Run(Jobs.Parse("kind: coarray\ncoarray: sum\nelements: 7")).Files[FileNames.Elements];
        Assert.Equal(["-2.5", "-2", "-1", "0", "1", "2", "2.5"], line.Trim().Split('\n').Skip(1).Select(row => row.Split(',')[0]));
        var imaging = Jobs.Solve(
            "kind: imaging\narray: {file: elements.csv}\npsf: {taper: {name: chebyshev, sidelobes: -40}}\nangles: 99\nimages: 3\nstarts: 8",
            new() { ["elements.csv"] = Encoding.UTF8.GetBytes(line) }
        );
        Assert.Empty(imaging["design"]["holes"].AsArray());
        Assert.InRange(imaging.Metric("relative_error"), 0, 1e-6);
    }

    [Fact]
    public void Music_finds_more_sources_than_elements_in_a_run_and_in_its_evaluation()
    {
        const string Doa = "doa: {sources: [-61, -40, -27, -11, 3, 14, 25, 38, 55], snapshots: 4000}";
        var run = Jobs.Run(Jobs.Parse($"kind: coarray\nelements: 6\n{Doa}"));
        var result = System.Text.Json.Nodes.JsonNode.Parse(run.Files[FileNames.Result]);
        Assert.Equal(9, result.Metric("doa_resolved"));
        Assert.InRange(result.Metric("doa_rmse_deg"), 1e-3, 0.5);
        var evaluation = Evaluations.Of(run, Evaluations.Service(Doa));
        Assert.Equal(result.Metric("doa_rmse_deg"), evaluation.Metric("doa_rmse_deg"), 1e-6);
        Assert.Equal(9, evaluation["design"]["doa_angles_deg"].AsArray().Count);
        Assert.Equal((27, 0), (Evaluations.Of(run).Metric("coarray_lags"), evaluation.Metric("coarray_holes")));
    }

    [Fact]
    public void Lags_and_holes_are_counted_on_lines_and_planes()
    {
        static (int, int, int?) Counts(params Point[] positions) =>
            Coarray.Of(Layout.Uniform(positions)) is { } found ? (found.Lags, found.Holes, found.Contiguous) : default;
        static Point[] Line(params double[] sites) => [.. sites.Select(site => new Point(0.4 * site + 1, 0))];
        Assert.Equal((17, 2, 7), Counts(Line(0, 2, 3, 4, 6, 9)));
        Assert.Equal((7, 4, 0), Counts(Line(0, 2, 5)));
        Assert.Equal((35, 0, null), Counts(Layout.Grid(4, 3, 0.5, 0.7).Positions));
        Assert.Equal((19, 0, null), Counts([default, .. Enumerable.Range(0, 6).Select(k => Point.Polar(0.5, k * Math.Tau / 6))]));
        Assert.Equal((21, 6, null), Counts([.. Line(0, 1, 4), .. Line(0, 1, 4).Select(p => p with { Y = 1 })]));
        Assert.Equal(default, Counts(Line(0, 1, 2.37, 4.11, 7.93)));
    }

    private static bool IsHoleFree(IReadOnlyList<int> sites, CoarrayType type) =>
        sites.SelectMany(a => sites.Select(b => type == CoarrayType.Sum ? a + b : a - b)).Distinct().Count() == 2 * sites.Max() + 1;

    private static int? Exhaustive(CoarrayJob job, int[] sites)
    {
        if (job.Fixed.Any(site => site < sites[^1] && !sites.Contains(site)))
            return null;
        if (sites.Length == job.Elements)
            return job.Fixed.All(sites.Contains) && IsHoleFree(sites, job.Coarray) ? sites[^1] : null;
        var last = job.Elements * (job.Elements - 1) / 2;
        return Enumerable.Range(0, last + 1).Skip(sites[^1] + 1).Except(job.Forbidden).Max(site => Exhaustive(job, [.. sites, site]));
    }
}
