using System.Text;
using ClusterOpt.Algorithms.Switching;
using ClusterOpt.Algorithms.Switching.Selection;
using ClusterOpt.Algorithms.Switching.Sensing;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterOpt.Tests.Switching;

public class SelectionTests
{
    private static readonly SwitchedArray Line = new(16, 0.25, 2);
    private static readonly Scene Paper = new(0, 0, [new(-18, 20), new(-12, 20), new(10, 20), new(25, 20)]);
    private static readonly int[][] Complementary =
    [
        [0, 2, 5, 7, 8, 10, 12, 14],
        [1, 3, 4, 6, 9, 11, 13, 15],
    ];

    [Fact]
    public void The_papers_scene_has_its_known_SINRs()
    {
        var reception = Paper.At(Line);
        Assert.Equal(4.289, reception.SinrDb(reception.Capon(Complementary[0])), 0.001);
        Assert.Equal(3.830, reception.SinrDb(reception.Capon(Complementary[1])), 0.001);
        var proved = new BranchAndBound(reception, 4, 1000, 0).Solve();
        Assert.True(proved.IsProved);
        Assert.Equal(6.4483, reception.SinrDb(reception.Gain(proved.Antennas)), 0.0001);
        var goal = new SidelobeGoal(new Look(0, 12), -5);
        var rasa = new Rasa(reception, goal, 1, 0).Select();
        Assert.Equal(6.442, reception.SinrDb(reception.Gain(rasa)), 0.001);
        Assert.Equal(6.442, reception.SinrDb(reception.Combined(rasa, goal with { Beta = 1e-8 })), 0.001);
    }

    [Fact]
    public void Branch_and_bound_equals_exhaustive_search() => Properties.ForRandom(60, random =>
        {
            var (size, groups) = random.Pick([(2, 9), (3, 5), (4, 4), (2, 1)]);
            var array = new SwitchedArray(size * groups, random.Uniform(0.15, 0.6), size);
            var scene = new Scene(
                random.Below(2) * random.Uniform(-60, 60),
                0,
                [.. Enumerable.Range(0, random.Below(12)).Select(_ => new Interferer(random.Uniform(-80, 80), random.Uniform(0, 40)))]
            )
            {
                Correlation = random.Below(2) * 0.8,
            };
            var reception = scene.At(array);
            var all = Enumerable
                .Range(0, (int)Math.Pow(size, groups))
                .Select(index =>
                    Enumerable.Range(0, groups).Select(group => group * size + index / (int)Math.Pow(size, group) % size).ToArray()
                );
            var best = all.Max(antennas => Gain(reception, antennas));

            var proved = new BranchAndBound(reception, 1, 100_000, 0).Solve();
            Assert.True(proved.IsProved);
            Assert.Equal(1, Gain(reception, proved.Antennas) / best, 1e-6);
            Assert.InRange(new BranchAndBound(reception, 1, 1, 0).Solve().GainBound.Value, best * (1 - 1e-6), double.MaxValue);
        });

    [Fact]
    public void The_structured_estimate_sees_across_slots_where_stacking_needs_repeated_waveforms()
    {
        var job = new SwitchingJob(Line, (0, Paper));
        Assert.InRange(Chosen(job), 6.3, 6.45);
        Assert.InRange(Chosen(job with { Stacks = true }), 0, 5.5);
        Assert.InRange(Chosen(job with { Stacks = true, WaveformsRepeat = true }), 6.1, 6.45);

        static double Chosen(SwitchingJob job) =>
            Enumerable
                .Range(0, 10)
                .Select(seed => new RandomStream((ulong)seed))
                .Average(random =>
                {
                    Slot[] slots = [.. Complementary.Select(antennas => new Slot(antennas, job.Listen(Paper, antennas, 500, 99, random)))];
                    return Scalars.PowerDb(Paper.At(Line).Gain(job.StrategyOf(Rival.Rcas, Complementary, [], random).Choose(slots, 0)));
                });
    }

    [Fact]
    public void The_receiver_senses_again_only_after_a_drop() => Properties.ForRandom(8, random =>
        {
            var job = new SwitchingJob(Line, [(0, Paper with { Interferers = [new(-28, 20)] }), (20, Paper)]) { Blocks = 40 };
            var receiver = new Receiver(Line, job.StrategyOf(Rival.Rcas, Complementary, [], random));
            var blocks = Enumerable
                .Range(0, 40)
                .Select(block => receiver.Receive(0, antennas => job.Listen(job.SceneAt(block, false), antennas, 500, 0, random)))
                .ToArray();
            Assert.Equal(
                [0, 1, 21, 22],
                blocks.Index().Where(block => block.Item.Activity == Activity.Sensing).Select(block => block.Index)
            );
            Assert.InRange(Paper.At(Line).SinrDb(blocks[^1].Array), 5.6, 6.45);
        });

    [Fact]
    public void A_covariance_or_snapshots_from_a_file_give_the_scenes_answer()
    {
        var r = Paper.At(Line).Covariance;
        var snapshots = Enumerable
            .Range(0, 16)
            .Select(k => r.Eigen()[k])
            .Select(pair => pair.Vector.Select(x => x * Math.Sqrt(32 * pair.Value)).ToArray())
            .Concat(Enumerable.Repeat(new Complex[16], 16))
            .ToArray();
        (string Key, byte[] Bytes)[] files =
        [
            ("covariance", Text(16, 16, (i, j) => $"({r[i, j].Real:E12}{r[i, j].Imaginary:+0.############;-0.############}j)", " ")),
            ("covariance", Text(16, 16, (i, j) => $"{r[i, j].Real},{r[i, j].Imaginary}", ",")),
            ("covariance", NumPy.File("<c16", 16, 16, (i, j) => [r[i, j].Real, r[i, j].Imaginary], byColumn: true)),
            ("snapshots", NumPy.File("<c16", 16, 32, (k, t) => [snapshots[t][k].Real, snapshots[t][k].Imaginary])),
        ];
        Assert.All(files, file =>
            Assert.Equal(
                6.4483,
                Jobs.Solve($"{{kind: selection, array: {{antennas: 16}}, scene: {{{file.Key}: data}}}}", new() { ["data"] = file.Bytes })
                    .Metric("sinr_db"),
                0.001
            )
        );
    }

    [Theory]
    [InlineData("1,0,0\n0,1,0\n0,0,1", "wrong size: it is 3 by 3")]
    [InlineData("2,1+1j\n1+1j,2", "not Hermitian")]
    [InlineData("1.0,1\n1,1", "singular")]
    [InlineData("1.0,2\n2,1", "not positive definite")]
    [InlineData("1.0,0\n0,nan", "data:2: column 2 has 'nan'")]
    public void A_bad_covariance_is_refused_with_the_cause(string text, string message) =>
        Assert.Contains(
            message,
            Jobs.Refusal(
                "{kind: selection, array: {antennas: 2}, scene: {covariance: data}}",
                new() { ["data"] = Encoding.UTF8.GetBytes(text) }
            )
        );

    [Fact]
    public void Loading_cures_a_singular_covariance() =>
        Assert.Equal(
            -10 * Math.Log10(1.5),
            Jobs.Solve(
                    "{kind: selection, array: {antennas: 2}, scene: {covariance: data, loading: 0.5, noise: 1}}",
                    new() { ["data"] = "1.0,1\n1,1"u8.ToArray() }
                )
                .Metric("sinr_db"),
            1e-9
        );

    [Fact]
    public void A_job_that_brings_its_files_never_reads_the_disk() =>
        Assert.Contains(
            "did not come with the job",
            Jobs.Refusal($"{{kind: selection, array: {{antennas: 2}}, scene: {{covariance: '{Repository.PathOf("global.json")}'}}}}")
        );

    private static byte[] Text(int rows, int columns, Func<int, int, string> cell, string separator) =>
        Encoding.UTF8.GetBytes(
            string.Join(
                '\n',
                Enumerable.Range(0, rows).Select(i => string.Join(separator, Enumerable.Range(0, columns).Select(j => cell(i, j))))
            )
        );

    private static double Gain(Reception reception, int[] antennas)
    {
        var a = CreateVector.Dense(reception.Steering(antennas));
        return a.ConjugateDotProduct(
            CreateMatrix.Dense(antennas.Length, antennas.Length, (i, j) => reception.Covariance[antennas[i], antennas[j]]).Solve(a)
        ).Real;
    }
}
