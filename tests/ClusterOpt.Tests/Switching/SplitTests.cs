using ClusterOpt.Algorithms.Numerics.Cones;
using ClusterOpt.Algorithms.Switching;
using ClusterOpt.Algorithms.Switching.Split;

namespace ClusterOpt.Tests.Switching;

public class SplitTests
{
    private static readonly SplitJob Paper = new(new SwitchedArray(16, 0.25, 2)) { SidelobesBeyond = 12 };

    [Theory]
    [InlineData(0.01, 0.9574355)]
    [InlineData(1, 1.8489856)]
    public void The_relaxed_problem_matches_CVXOPT(double rho, double minimum)
    {
        var array = new SwitchedArray(4, 0.25, 2);
        var program = new RelaxedSplit(array, new SidelobeBasis(array, [.. ((double[])[-60, -30, 30, 60]).Select(Scalars.SinDegrees)]), 0);
        var x = program.Solve([.8, .3, .4, .6, .2, .7, .9, .1, .. new double[17]], new SidelobeGoal(Paper.Look, -15), rho, 1e-8);
        Assert.Equal(minimum, program.Objective(x), 1e-6);
    }

    [Fact]
    public void The_cone_solver_shrinks_a_complex_number_as_the_closed_form_does() => Properties.ForRandom(30, random =>
        {
            // The minimum of ½|w − a|² + λ|w| is at a·max(0, 1 − λ/|a|).
            var (a, lambda, quadratic) = (2 * random.ComplexNormal(), random.Uniform(0.1, 2), new Dense<double>(3, 3));
            quadratic[1, 1] = quadratic[2, 2] = 1;
            var problem = new ConeProblem(3, 0, [new ModulusBound(0, 1, 2)], []) { P = quadratic };
            (problem.C[0], problem.C[1], problem.C[2]) = (lambda, -a.Real, -a.Imaginary);
            var x = new ConeSolver(problem).Solve(1e-10);
            Assert.InRange((new Complex(x[1], x[2]) - a * Math.Max(0, 1 - lambda / a.Magnitude)).Magnitude, 0, 1e-4);
        });

    [Fact]
    public void Minimax_weights_of_a_full_line_are_Dolph_Chebyshev()
    {
        var (array, look) = (new SwitchedArray(10, 0.5, 1), new Look(0, 17));
        var expected = -20 * Math.Log10(Math.Cosh(9 * Math.Acosh(1 / Math.Cos(Math.PI / 2 * Scalars.SinDegrees(17)))));
        Assert.Equal(
            expected,
            look.PeakDb(array.Layout(new SparseArray(array.All, Beamformers.Minimax(array, array.All, look, minEfficiency: 0.5)))),
            0.02
        );
    }

    [Theory]
    [InlineData(0)]
    [InlineData(25)]
    public void Lawsons_bound_closes_on_the_minimax_level_from_below(double target)
    {
        var job = Paper with { Target = target, SidelobesBeyond = 14 };
        int[] antennas = [0, 3, 5, 7, 9, 11, 13, 14];
        var (lawson, exact) = (new Lawson(job.Array, job.Look, 0.5), job.WithMinimaxWeights([antennas]).Cost);
        Assert.InRange(Scalars.PowerDb(lawson.Bound(antennas, lawson.Even(), 1, 500)), exact - 0.15, exact);
    }

    [Fact]
    public void Swaps_find_the_best_of_all_splits()
    {
        Assert.Equal(-14.60, new ExhaustiveSplit(Paper).Solve().Cost, 0.01);
        Assert.Equal(-14.60, new SwapSearch(Paper, 8).Solve().Cost, 0.01);
    }

    [Fact]
    public void Exhaustive_search_equals_brute_force_in_steered_groups_of_three()
    {
        var job = new SplitJob(new SwitchedArray(9, 0.2, 3)) { Target = 15, SidelobesBeyond = 30 };
        int[][] orders =
        [
            [0, 1, 2],
            [0, 2, 1],
            [1, 0, 2],
            [1, 2, 0],
            [2, 0, 1],
            [2, 1, 0],
        ];
        Assert.Equal(
            orders.SelectMany(second => orders.Select(third => job.WithMinimaxWeights(job.Arrays([orders[0], second, third])).Cost)).Min(),
            new ExhaustiveSplit(job).Solve().Cost,
            1e-6
        );
    }

    [Fact]
    public void Dcsa_ends_in_complementary_arrays_near_the_papers_level()
    {
        var split = new Dcsa(Paper, -15, 1, 100).Solve();
        Assert.Equal(Paper.Array.All, split.Arrays.SelectMany(array => array.Antennas).Order());
        Assert.All(split.Arrays, array => Assert.Equal(Enumerable.Range(0, 8), array.Antennas.Select(antenna => antenna / 2)));
        Assert.InRange(split.Cost, -14.6, -11);
    }

    [Theory]
    [InlineData("{kind: split, array: {antennas: 15}}", "array.antennas: groups of 2 do not divide 15 antennas")]
    [InlineData("{kind: split, method: exhaustive, array: {antennas: 64}}", "2.1e9 splits")]
    public void Impossible_splits_are_refused(string job, string message) => Assert.Contains(message, Jobs.Refusal(job));
}
