using ClusterOpt.Algorithms.Placement;
using ClusterOpt.Algorithms.Searches.Minimax;

namespace ClusterOpt.Tests.Placement;

public class DescentTests
{
    private static readonly LayoutProblem Problem = new PlacementJob(16, Aperture.Rectangle(16, 16), 0.5, 0.3).LayoutProblem;

    [Theory]
    [InlineData(0.9, true)]
    [InlineData(1.001, false)]
    public void A_cutoff_stops_only_a_descent_that_ends_above_its_bar(double bar, bool stops)
    {
        var cutoff = new Cutoff(bar);
        Assert.Equal(stops, Enumerable.Range(0, 60).Any(iteration => cutoff.IsHopeless(1 + Math.Pow(0.85, iteration))));
    }

    [Fact]
    public void A_descent_that_cannot_beat_its_rival_gives_up_early()
    {
        var (start, symmetry) = (new RandomStream(1).Layout(16, 5), Problem.SymmetryOf(1));
        MinimaxDescent alone = new(Problem),
            racing = new(Problem);
        var whole = alone.Against(start, symmetry, MinimaxDescent.Coarse);
        var rival = whole with { Costs = [.. whole.Costs.Select(cost => cost - 3)] };
        Assert.Equal(double.PositiveInfinity, racing.Against(start, symmetry, MinimaxDescent.Coarse, rival).Cost);
        Assert.InRange(racing.Spent, 1, alone.Spent / 3);
    }

    [Theory]
    [InlineData(1, 6.0 / 16)]
    [InlineData(4, 12.0 / 16)]
    [InlineData(6, 1)]
    public void A_layout_smaller_than_its_aperture_gets_a_coarser_grid(double pitch, double share) =>
        Assert.Equal(share, Problem.Share(Layout.Grid(4, 4, pitch, pitch)));

    [Fact]
    public void Walks_and_polishes_gain_and_report_their_true_level()
    {
        var random = new RandomStream(2);
        var start = MinimaxDescent.Measure(Problem, random.Layout(16, 5));
        var walked = new MinimaxWalk(Problem, random).From(start, 2 * MinimaxDescent.Work(Problem));
        var polished = MinimaxPolish.Improve(Problem, walked, 400, random);
        Assert.Equal(Problem.ReportedDb(walked.Layout), walked.LevelDb.Value, 0.01);
        Assert.InRange(walked.Cost, walked.LevelDb.Value, walked.LevelDb.Value + 1);
        Assert.InRange(walked.LevelDb.Value, polished.Cost + 0.005, start.Cost - 1);
        Assert.Equal(Problem.ReportedDb(polished.Layout), polished.Cost, 1e-6);
    }
}
