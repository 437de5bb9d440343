using System.Text;
using System.Text.Json;
using ClusterOpt.Formats.Patterns;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Tests.Responses;

public class TouchstoneTests
{
    private const string TwoPorts = "# MHz S RI R 50\n900 0.1 0 0.3 0 0.2 0 0 0\n1100 0.1 0 0.3 0 0.2 0 0 0\n";

    [Needs(Need.ScikitRf)]
    public async Task Files_that_scikit_rf_writes_are_read_as_it_reads_them()
    {
        using var files = new Scratch();
        const string Script = """
            import json, os, sys, numpy as np
            np.complex = complex
            import skrf
            os.chdir(sys.argv[1])
            rng, read = np.random.default_rng(0), {}
            for ports, form, unit in [(1, 'ri', 'hz'), (2, 'ma', 'mhz'), (2, 'db', 'ghz'), (3, 'ri', 'khz'), (9, 'db', 'ghz')]:
                s = rng.uniform(-0.3, 0.3, (3, ports, ports, 2)) @ [1, 1j]
                name = f'{form}.s{ports}p'
                skrf.Network(frequency=skrf.Frequency(2, 4, 3, unit), s=s, z0=50).write_touchstone(name, form=form)
                network = skrf.Network(name)
                read[name] = [network.f.tolist(), network.s.real.ravel().tolist(), network.s.imag.ravel().tolist()]
            json.dump(read, open('read.json', 'w'))
            """;
        (await Child.RunProgram(NeedsAttribute.SystemPython, [files.Write("write.py", Script), files.Root])).Succeeded();
        var theirs = JsonSerializer.Deserialize<Dictionary<string, double[][]>>(File.ReadAllText(files["read.json"]));
        Assert.Equal(5, theirs.Count);
        foreach (var (name, (hertz, re, im)) in theirs.Select(file => (file.Key, (file.Value[0], file.Value[1], file.Value[2]))))
        {
            // Without its ending, a file's rows must tell the number of ports.
            foreach (
                var ours in new[] { name, "renamed.txt" }.Select(each => new TouchstoneFile(new(each, File.ReadAllBytes(files[name]))))
            )
            {
                Assert.Equal(hertz, ours.Hertz);
                Assert.All(ours.Matrices.SelectMany(matrix => matrix).Index(), s =>
                    Assert.Equal(0, (s.Item - new Complex(re[s.Index], im[s.Index])).Magnitude, 1e-9)
                );
            }
        }
    }

    [Theory]
    [InlineData("[Number of Ports] 2\n[Two-Port Data Order] 12_21", "1 .1 0 .2 0 .3 0 .4 0", "1 2 3 4")]
    [InlineData("[Number of Ports] 2\n[Two-Port Data Order] 21_12", "1 .1 0 .2 0 .3 0 .4 0\n[Noise Data]\n1 1 .5 0 20", "1 3 2 4")]
    [InlineData(
        "[Number of Ports] 3\n[Matrix Format] Lower\n[Reference] 50\n50 50",
        "1 .1 0\n.2 0 .3 0\n.4 0 .5 0 .6 0",
        "1 2 4 2 3 5 4 5 6"
    )]
    [InlineData("[number of ports] 3\n[Matrix Format] Upper", "1 .1 0 .2 0 .3 0 ! one\n.4 0 .5 0 .6 0", "1 2 3 2 4 5 3 5 6")]
    public void Version_two_is_read_in_each_of_its_orders(string keywords, string data, string tenths)
    {
        var file = Read("a.ts", $"[Version] 2.0\n# GHz S RI R 50\n{keywords}\n[Number of Frequencies] 1\n[Network Data]\n{data}\n[End]\n");
        Assert.Equal(tenths, string.Join(' ', file.Matrices.Single().Select(s => Math.Round(10 * s.Real))));
    }

    [Fact]
    public void The_noise_of_a_two_port_file_is_passed_over() =>
        Assert.Equal([9e8, 11e8], Read("a.s2p", TwoPorts + "900 1.5 0.5 10 0.2\n1000 1.5 0.5 10 0.2\n").Hertz);

    [Fact]
    public void The_active_reflection_is_that_of_the_drives()
    {
        // At 30 degrees the second drive lags by 90, so port 0 has 0.1 − 0.2j and port 1 has 0.3j.
        var result = Jobs.Solve(Job("grid: 2", "1 GHz"), new() { ["a.s2p"] = Encoding.UTF8.GetBytes(TwoPorts) });
        Assert.Equal(20 * Math.Log10(0.3), result.Metric("active_reflection_db"), 1e-6);
        Assert.Equal(1, result.Metric("active_reflection_port"));
        Assert.Equal(10 * Math.Log10((0.05 + 0.09) / 2), result.Metric("reflected_power_db"), 1e-6);
    }

    [Theory]
    [InlineData("grid: 3", "1 GHz", TwoPorts, "has 2 ports, and the array has 3 elements")]
    [InlineData("grid: 2", "2 GHz", TwoPorts, "covers 0.45 to 0.55 times the job's frequency")]
    [InlineData("grid: 2", "1 GHz", TwoPorts + "1200 0.1 0", "cut short")]
    [InlineData("grid: 2", "1 GHz", "# MHz Z RI R 50\n900 1 0 1 0 1 0 1 0", "only S-parameters")]
    [InlineData("grid: 2", "1 GHz", "# MHz S MA R 50\n900 -12 0 -20 0 -20 0 -12 0", "no passive array")]
    public void A_file_that_does_not_fit_is_refused_by_its_cause(string array, string frequency, string text, string cause) =>
        Assert.Contains(cause, Jobs.Refusal(Job(array, frequency), new() { ["a.s2p"] = Encoding.UTF8.GetBytes(text) }));

    private static string Job(string array, string frequency) =>
        $"{{kind: weights, array: {{{array}}}, frequency: {frequency}, steer: 30, min_efficiency: 1, coupling: {{file: a.s2p}}}}";

    private static TouchstoneFile Read(string name, string text) => new(new UserFile(name, Encoding.UTF8.GetBytes(text)));
}
