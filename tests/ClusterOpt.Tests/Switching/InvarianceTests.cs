using ClusterOpt.Algorithms.Numerics.Cones;
using ClusterOpt.Algorithms.Switching;
using ClusterOpt.Algorithms.Switching.Selection;
using ClusterOpt.Algorithms.Switching.Sensing;
using ClusterOpt.Algorithms.Switching.Split;

namespace ClusterOpt.Tests.Switching;

/// <summary>No result depends on an input's scale, on the target being at broadside, or on its being weak.</summary>
public class InvarianceTests
{
    private static readonly SwitchedArray Line = new(8);

    [Theory]
    [InlineData(SelectionMethod.BranchAndBound)]
    [InlineData(SelectionMethod.Rasa)]
    public void A_selection_is_the_same_at_any_scale_and_any_power_of_the_target(SelectionMethod method) =>
        Properties.ForRandom(4, random =>
        {
            var scene = RandomScene(random, random.Uniform(-60, 60), 0);
            var (covariance, scale) = (scene.At(Line).Covariance, Math.Pow(10, random.Uniform(-30, 30)));
            var plain = new SelectionJob(Line, scene) { Method = method }.Solve();
            var scaled = new SelectionJob(Line, new Scene(scene.Target, 35))
            {
                Method = method,
                Covariance = Hermitian.Of(8, (i, j) => covariance[i, j] * scale).ToArray(),
            }.Solve();
            Assert.Equal(plain.SinrDb + 35, scaled.SinrDb, 0.01);
            Assert.Equal(1, scaled.NoisePower.Value / scale, 1e-6);
        });

    [Fact]
    public void The_best_selection_moves_with_its_scene_in_sine_space() => Properties.ForRandom(10, random =>
        {
            var (scene, shift) = (RandomScene(random, 0, 0), random.Uniform(-0.25, 0.25));
            double Moved(double angle) => Scalars.AsinDegrees(Scalars.SinDegrees(angle) + shift);
            var moved = new Scene(Moved(0), 0, [.. scene.Interferers.Select(one => one with { Angle = Moved(one.Angle) })]);
            Assert.Equal(new SelectionJob(Line, scene).Solve().SinrDb, new SelectionJob(Line, moved).Solve().SinrDb, 1e-6);
        });

    [Theory]
    [InlineData(SplitMethod.Swap)]
    [InlineData(SplitMethod.Dcsa)]
    [InlineData(SplitMethod.Exhaustive)]
    public void A_split_keeps_its_efficiency_and_a_low_level_at_any_pitch_and_steering(SplitMethod method) =>
        Properties.ForRandom(4, random =>
        {
            var job = new SplitJob(new SwitchedArray(10, random.Uniform(0.1, 0.2))) { Method = method, MinEfficiency = 0.7, Starts = 8 };
            var (ahead, steered) = (job.Solve(), (job with { Target = random.Uniform(-70, 70) }).Solve());
            Assert.All([ahead, steered], design => Assert.InRange(design.TaperEfficiency, 0.7, 1));
            Assert.InRange(steered.PeakSidelobeDb, -60, -9);
            Assert.Equal(method == SplitMethod.Exhaustive ? true : null, steered.ProvedOptimal);
        });

    [Theory]
    [InlineData(SelectionMethod.BranchAndBound, 0, 20)]
    [InlineData(SelectionMethod.BranchAndBound, 35, 30)]
    [InlineData(SelectionMethod.BranchAndBound, -50, 8)]
    [InlineData(SelectionMethod.Rasa, 20, 30)]
    public void A_receiver_settles_and_senses_again_whatever_its_target(SelectionMethod method, double target, double snr)
    {
        Scene At(params double[] offsets) =>
            new(
                target,
                snr,
                [
                    .. offsets.Select(offset => new Interferer(
                        Scalars.AsinDegrees(Scalars.SinDegrees(target) + offset * (target < 0 ? -1 : 1)),
                        20
                    )),
                ]
            );
        var design = new SwitchingJob(new SwitchedArray(16), (0, At(-0.47, 0.2)), (8, At(-0.8, -0.31, -0.21, 0.17)))
        {
            Blocks = 16,
            Trials = 0,
            Starts = 2,
            Method = method,
        }.Solve();
        Assert.InRange(design.SettledLossDb, 0, 2);
        Assert.InRange(design.CorrelatedSettledLossDb, 0, 3);
        Assert.Contains(design.Blocks.Skip(8).Take(2), block => block.Activity == Activity.Sensing);
        Assert.Equal(4, design.SensingBlocks);
    }

    [Fact]
    public void The_known_faults_stay_mended()
    {
        Assert.InRange(Jobs.SolveFault("strong-target").Metric("settled_loss_db"), 0, 2);
        Assert.Equal(
            Jobs.SolveFault("rasa-unit")["design"]["antennas"].ToJsonString(),
            Jobs.SolveFault("rasa-volts")["design"]["antennas"].ToJsonString()
        );
        Assert.InRange(Jobs.SolveFault("split-dense").Metric("taper_efficiency"), 0.5, 1);
        Assert.InRange(Jobs.SolveFault("split-steered").Metric("peak_sidelobe_db"), -20, -12);
    }

    [Fact]
    public void The_cone_solver_says_when_there_is_no_optimum()
    {
        // |x₁ + jx₂| ≤ x₀ cannot hold with x₀ = −1.
        var problem = new ConeProblem(3, 1, [new ModulusBound(0, 1, 2)], []);
        (problem.A[0, 0], problem.B[0]) = (1, -1);
        Assert.Null(new ConeSolver(problem).Solve());
    }

    [Theory]
    [InlineData(0, 0.25)]
    [InlineData(25, 0.1)]
    public void Lawsons_weights_can_stand_in_for_the_cone_solvers(double target, double spacing)
    {
        var (array, look, antennas) = (new SwitchedArray(12, spacing), new Look(target, 30), (int[])[0, 3, 4, 7, 9, 10]);
        double Level(Complex[] weights) => look.PeakDb(array.Layout(new SparseArray(antennas, weights)));
        Assert.Equal(Level(Beamformers.Minimax(array, antennas, look, 0.6)), Level(new Lawson(array, look, 0.6).Weights(antennas)), 0.4);
    }

    [Fact]
    public void A_given_selection_has_the_papers_SINR_and_a_ceiling_costs_less_than_a_match()
    {
        const string Job = """
            kind: selection
            array: {antennas: 16}
            scene: {interferers: [{angle: -18, inr: 20}, {angle: -12, inr: 20}, {angle: 10, inr: 20}, {angle: 25, inr: 20}]}
            given: [14, 2, 5, 7, 8, 10, 12, 0]

            """;
        var (match, ceiling) = (Jobs.Solve(Job), Jobs.Solve(Job + "sidelobe_fit: ceiling"));
        Assert.Equal(4.289, match.Metric("given_capon_sinr_db"), 0.001);
        Assert.Equal(3.84, match.Metric("combined_sinr_db"), 0.05);
        Assert.Equal(5.89, ceiling.Metric("combined_sinr_db"), 0.05);
        Assert.Contains("one antenna of each", Jobs.Refusal(Job.Replace("14, 2", "1, 2")));
    }

    private static Scene RandomScene(RandomStream random, double target, double snr) =>
        new(target, snr, [.. Enumerable.Range(0, 3).Select(_ => new Interferer(random.Uniform(-45, 45), random.Uniform(10, 30)))]);
}
