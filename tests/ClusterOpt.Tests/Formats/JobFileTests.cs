using System.Globalization;
using System.Text;
using ClusterOpt.Formats.Jobs;
using ClusterOpt.Formats.Text;
using CsCheck;

namespace ClusterOpt.Tests.Formats;

public class JobFileTests
{
    private const string Clean = """
        kind: placement
        elements: 81
        aperture:
          shape: rectangle
          width: 16
          height: 16
        min_spacing: 0.5
        mainlobe_radius: 0.08
        """;

    [Theory]
    [InlineData("elements:", "elemnts:", "job.yaml:2: elemnts: unknown key; did you mean 'elements'?")]
    [InlineData("width:", "widht:", "job.yaml:5: aperture.widht: unknown key; did you mean 'width'?")]
    [InlineData("min_spacing: 0.5", "elements: 9", "job.yaml:7: elements: duplicate key, first given on line 2")]
    [InlineData("81", "many", "job.yaml:2: elements: must be a whole number from 2 to 4000, not 'many'")]
    [InlineData("81", "2000000000", "job.yaml:2: elements: must be a whole number")]
    [InlineData("81", "[81]", "not a list of 1")]
    [InlineData("0.08", ".nan", "job.yaml:8: mainlobe_radius: must be a number")]
    [InlineData("0.08", "NaN", "job.yaml:8: mainlobe_radius: must be a number")]
    [InlineData("0.08", "1.5", "job.yaml:8: mainlobe_radius: must lie between 0 and 1")]
    [InlineData("width: 16", "width: -16", "job.yaml:5: aperture.width: must be a length")]
    [InlineData("width: 16", "width: 1,000", "no thousands separator")]
    [InlineData("width: 16", "width: 120 mm", "job.yaml:5: aperture.width: a length in mm needs the job's frequency")]
    [InlineData("width: 16", "radius: 16", "job.yaml:3: aperture.width: this key is missing")]
    [InlineData("16", "9000", "job.yaml:3: aperture: 9000 by 9000 wavelengths is too large")]
    [InlineData(
        "0.5",
        "2.5",
        "job.yaml:7: min_spacing: min_spacing 2.5 leaves room for at most 61 elements in this aperture; the job asks for 81"
    )]
    [InlineData("placement", "placment", "did you mean 'placement'?")]
    [InlineData("kind", "knd", "job.yaml:1: kind: this key is missing (is 'knd' meant to be 'kind'?)")]
    [InlineData("min_spacing: 0.5", "passes: 3", "job.yaml:7: passes: applies only with method: alternating-projections")]
    [InlineData("min_spacing: 0.5", "min_spacing: [0.5", "not valid YAML")]
    public void A_mistake_is_refused_with_its_file_line_and_key(string right, string wrong, string message) =>
        Assert.Contains(message, Jobs.Refusal(Clean.Replace(right, wrong)));

    [Fact]
    public void Files_as_people_save_them_give_the_same_job()
    {
        byte[][] variants =
        [
            [.. Encoding.UTF8.Preamble, .. Encoding.UTF8.GetBytes(Clean.ReplaceLineEndings("\r\n"))],
            [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(Clean)],
            Encoding.BigEndianUnicode.GetBytes(Clean),
            Encoding.Latin1.GetBytes($"# größe\n{Clean}\nmax_scan: 0°\n"),
            Encoding.UTF8.GetBytes(Clean.Replace("  ", "\t").Replace("0.", "0,").ToUpperInvariant()),
            Encoding.UTF8.GetBytes(Jobs.Parse(Clean).Values.ToJsonString()),
        ];
        Assert.All(variants, bytes => Assert.Equal(Jobs.Parse(Clean).Bundle.Text, Job.Parse(new UserFile("job", bytes)).Bundle.Text));
    }

    [Theory]
    [InlineData("frequency: 28 GHz", "42.827 mm", 4.0)]
    [InlineData("frequency: 3430\nwave_speed: 343", "5 cm", 0.5)]
    public void Lengths_with_units_become_wavelengths(string frequency, string length, double wavelengths) =>
        Assert.Equal(
            wavelengths,
            (double)Jobs.Parse($"{Clean.Replace("0.5", length).Replace("81", "9")}\n{frequency}").Values["min_spacing"],
            1e-4
        );

    [Fact]
    public void Results_do_not_depend_on_the_locale()
    {
        Dictionary<string, string> Files() => Jobs.Run(Job.Load(Repository.SmallJob("placement.minimax"))).Files;
        var (expected, original) = (Files(), CultureInfo.CurrentCulture);
        var commas = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        (commas.NumberFormat.NumberDecimalSeparator, commas.NumberFormat.NumberGroupSeparator, commas.NumberFormat.NegativeSign) = (
            ",",
            ".",
            "−"
        );
        CultureInfo.CurrentCulture = commas;
        try
        {
            Assert.Equal(expected, Files());
        }
        finally
        {
            CultureInfo.CurrentCulture = original;
        }
    }

    [Fact]
    public void Any_damage_to_a_job_ends_in_a_job_or_a_named_error()
    {
        var jobs = Directory.GetFiles(Repository.PathOf("tests", "jobs"), "*.yaml").Order().Select(File.ReadAllText).ToArray();
        var scraps = Gen.OneOf(
            "",
            "0",
            "-",
            "9999",
            "1e308",
            "[",
            "}",
            ":",
            "\n",
            "*a",
            "&a ",
            "!!",
            "\"",
            "\t",
            ", ",
            "null",
            "%",
            "- ",
            "? ",
            "\\x"
        );
        Gen.Select(Gen.OneOf(jobs), Gen.Int[0, 9999], Gen.Int[0, 4], scraps)
            .Holds(1500, damage =>
            {
                var (text, place, cut, scrap) = damage;
                var at = place % (text.Length - cut);
                var error = Record.Exception(() => Jobs.Parse(text.Remove(at, cut).Insert(at, scrap)));
                Assert.True(
                    error is null || (error is BadInputException && error.Message.StartsWith("job.yaml:", StringComparison.Ordinal)),
                    error?.ToString()
                );
            });
    }
}
