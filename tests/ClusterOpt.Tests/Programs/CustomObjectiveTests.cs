using ClusterOpt.Algorithms;
using ClusterOpt.Algorithms.Placement;
using ClusterOpt.Algorithms.Thinning;

namespace ClusterOpt.Tests.Programs;

/// <summary>The searches for an objective of the user's, through the library.</summary>
public class CustomObjectiveTests
{
    private static readonly PlacementJob Disc = new(9, Aperture.Circle(2), 0.1, 0.3) { MinEfficiency = 1 };

    /// <summary>Up to eleven charges in a disc have their least energy evenly on its rim.</summary>
    private static readonly double LeastEnergy = Energy([.. Enumerable.Range(0, 9).Select(k => Point.Polar(2, Math.Tau * k / 9))]);

    [Theory]
    [InlineData(0, 1)]
    [InlineData(1, 0.5)]
    [InlineData(2, 1)]
    public void Nine_charges_come_near_their_least_energy_without_a_gradient(int seed, double minEfficiency)
    {
        var objective = new CustomObjective(proposal => Energy(proposal.Layout.Positions)) { Evaluations = 6000 };
        var design = (Disc with { Objective = objective, Seed = seed, MinEfficiency = minEfficiency }).Solve(null);
        Assert.InRange(design.Objective.Value / LeastEnergy, 1 - 1e-9, 1.005);
        Assert.Equal((Energy(design.Layout.Positions), 6000), (design.Objective.Value, design.Objective.Evaluations));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void A_gradient_takes_a_tenth_of_the_evaluations(int symmetry)
    {
        var objective = new CustomObjective(proposal => WithGradient(proposal.Layout.Positions)) { Evaluations = 600 };
        var design = (Disc with { Objective = objective, Symmetry = symmetry, Starts = 16 }).Solve(null);
        Assert.InRange(design.Objective.Value / LeastEnergy, 1 - 1e-9, 1.0001);
    }

    [Fact]
    public void Every_layout_that_is_sent_honours_the_job_and_is_new()
    {
        var aperture = Aperture.Polygon(new(-2, -2), new(2, -2), new(2, 0), new(0, 0), new(0, 2), new(-2, 2)).Without(Aperture.Circle(0.5));
        var sent = new List<Layout>();
        Verdict Judge(Proposal proposal)
        {
            sent.Add(proposal.Layout);
            return proposal.Layout.Positions.Zip(proposal.Layout.Weights, (at, weight) => at.Length * weight.Real).Sum();
        }
        var job = new PlacementJob(8, aperture, 0.6, 0.4) { Fixed = [new(-1.5, 1.5)], MinEfficiency = 0.8, Rounds = 2 };
        var design = (job with { Objective = new(Judge) { Evaluations = 500 } }).Solve(null);
        Assert.Equal((500 + 2 * 32, sent.Count), (sent.Count, design.Objective.Evaluations));
        Assert.Equal(sent.Count, sent.DistinctBy(layout => string.Join(' ', layout.Positions.Zip(layout.Weights))).Count());
        Assert.All(sent, layout =>
        {
            Assert.Equal(new Point(-1.5, 1.5), layout.Positions[0]);
            Assert.All(layout.Positions, position => Assert.True(aperture.Contains(position)));
            Assert.InRange(Spacing.Smallest(layout.Positions), 0.6 - 1e-8, 9);
            Assert.InRange(TaperLimits.Efficiency(layout.Weights), 0.8 - 1e-9, 1 + 1e-9);
        });
        Assert.Equal(sent.ToArray().Min(layout => Judge(new(layout)).Value), design.Objective.Value, 1e-12);
    }

    [Fact]
    public void Thinning_matches_exhaustive_search_and_stops_once_all_is_tried()
    {
        var sites = Layout.Grid(4, 3, 0.5, 0.6).Positions;
        int[][] groups = [[0, 11], [2, 9, 4]];
        bool Honours(IReadOnlyList<int> on) => on.Count == 5 && on.Contains(5) && groups.All(group => group.Count(on.Contains) <= 1);
        Verdict Judge(Proposal proposal) => Honours(proposal.Sites) ? Energy(proposal.Layout.Positions) : double.NaN;
        var job = new ThinningJob(sites, 5) { Fixed = [sites[5]], Groups = groups, Objective = new(Judge) };
        int[][] all = [.. Enumerable.Range(0, 1 << 12).Select(Members).Where(Honours)];
        var figures = job.Solve().Objective;
        Assert.Equal(all.Min(on => Energy([.. on.Select(site => sites[site])])), figures.Value, 1e-12);
        Assert.Equal(0, figures.Failures);
        Assert.InRange(figures.Evaluations, all.Length / 2, all.Length);

        static int[] Members(int mask) => [.. Enumerable.Range(0, 12).Where(site => (mask >> site & 1) == 1)];
    }

    [Fact]
    public void An_objective_that_always_throws_stops_the_search_early()
    {
        var calls = 0;
        var job = Disc with { Objective = new(_ => throw new IOException($"no licence {++calls}")) };
        Assert.Contains("no licence 12", Assert.ThrowsAny<InvalidOperationException>(() => job.Solve()).Message);
        Assert.Equal(12, calls);
    }

    [Theory]
    [InlineData(12)]
    [InlineData(80)]
    public void Covariance_adaptation_finds_the_floor_of_a_badly_scaled_bowl(int size)
    {
        static double Bowl(double[] x) => x.Select((part, i) => Math.Pow(1000, (double)i / x.Length) * (part - 1) * (part - 1)).Sum();
        var (state, random) = (CovarianceAdaptation.Around(new double[size], 0.01), new RandomStream(3));
        for (var generation = 0; generation < 10 * size + 200; generation++)
            state = state.After([.. Enumerable.Range(0, 32).Select(_ => state.Sample(random)).ToArray().OrderBy(Bowl).Take(16)]);
        Assert.InRange(Bowl(state.Mean), 0, 1e-6);
    }

    private static double Energy(Point[] charges) =>
        charges.Index().Sum(one => charges.Take(one.Index).Sum(other => 1 / (one.Item - other).Length));

    private static Verdict WithGradient(Point[] charges)
    {
        static Point Pull(Point gap) => gap == default ? gap : gap * Math.Pow(gap.Length, -3);
        Point Slope(Point at) => charges.Aggregate(default(Point), (sum, other) => sum + Pull(other - at));
        return new(Energy(charges)) { Gradient = [.. charges.Select(Slope).Select(slope => (slope.X, slope.Y))] };
    }
}
