using ClusterOpt.Algorithms;
using ClusterOpt.Formats.Keys;
using ClusterOpt.Formats.Kinds.Switched;
using ClusterOpt.Formats.Reports;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Kinds;

/// <summary>A search, and the way from its draft to files and pictures.</summary>
internal sealed record Problem(ISearch Search, Func<byte[], Presentation> Present, string IfNoDesign)
{
    /// <summary>A grating lobe that the element brings below this is one sidelobe among others.</summary>
    private const double HarmlessLobeDb = -15;

    /// <summary>The picture of where elements may stand, before there is a design.</summary>
    public Func<Reports.Figure>? Sketch { get; init; }

    /// <summary>Completes the job with the keys that every kind has, and writes the default of starts back.</summary>
    public static Problem Of<TDesign>(
        Section keys,
        DesignJob<TDesign> job,
        Func<TDesign, Presentation> present,
        string ifNoDesign = "the search found no design"
    )
        where TDesign : Design
    {
        var problem = (job with { Seed = keys.Seed, Starts = keys.Find("starts")?.Int, Rounds = keys.Find("rounds")?.Int ?? 0 }).Pose();
        if (problem.Search.HasRounds)
            keys.OrDefault("rounds", () => 0);
        if (job.DefaultStarts is { } starts)
            keys.OrDefault("starts", () => starts);
        if (job.GratingLobeDb is > HarmlessLobeDb and var level)
        {
            keys.Source.Notes.Add(
                $"Warning: the pitch puts a grating lobe of {Headline.Number(Math.Round(level, 1) + 0)} dB or more in view, whatever "
                    + "the design; narrow the pitch, the scan, the band or field_of_view."
            );
        }
        Presentation Present(byte[] draft) =>
            present(problem.Measure(draft)).WithCouplingEstimate(keys.IsRadio()).In(keys.Source.Wavelength);
        var sketch = Sketches.Of(job);
        return new(problem.Search, Present, ifNoDesign)
        {
            Sketch = sketch is null ? null : () => LayoutCharts.WithLengths(sketch(), keys.Source.Wavelength, keys.Source.OutlineUnit),
        };
    }
}

/// <summary>A kind of job: its keys, its methods, and how its designs are reported.</summary>
internal abstract class JobKind
{
    public static readonly JobKind[] All =
    [
        new PlacementKind(),
        new SubarraysKind(),
        new ThinningKind(),
        new TilingKind(),
        new WeightsKind(),
        new MimoKind(),
        new CoarrayKind(),
        new SplitKind(),
        new SelectionKind(),
        new SwitchingKind(),
        new SynthesisKind(),
        new ImagingKind(),
    ];

    public abstract string Name { get; }

    /// <summary>The default comes first.</summary>
    public abstract string[] Methods { get; }

    public Mapping Shape =>
        new([
            new Key("kind", new Choice(Name), "The question that the job asks.").Required,
            new("title", new FreeText(), "A heading for the report."),
            new("method", new Choice(Methods), "The search to run.", Methods[0]),
            new("seed", new Whole(0, long.MaxValue), "The same job and seed give the same design.", "0"),
            new("starts", new Whole(1, DesignJob<Design>.MostStarts), "The number of random starts. The default depends on the job."),
            new("rounds", new Whole(0, DesignJob<Design>.MostRounds), "Rounds of further search. Raising it continues a finished run."),
            new(Variation.Key, Variation.Shape, "Makes a study: a run for each combination of these keys' values."),
            ServiceKeys.Frequency,
            ServiceKeys.WaveSpeed,
            .. Keys,
        ])
        {
            Elsewhere = Takers,
        };

    /// <summary>A commented job that runs as it is.</summary>
    public string Template => Resources.Text($"{Name}.yaml");

    protected abstract Key[] Keys { get; }

    public static JsonObject Schema() =>
        new()
        {
            ["$schema"] = "https://json-schema.org/draft/2020-12/schema",
            ["title"] = "ClusterOpt job",
            ["oneOf"] = new JsonArray([.. All.Select(kind => kind.Shape.Schema())]),
        };

    public static JobKind Of(YamlMap job, JobSource source)
    {
        var names = new Choice([.. All.Select(kind => kind.Name)]);
        if (job.Find("kind") is not { } given)
        {
            var (misspelt, _) = job.Entries.Find(entry => Fastenshtein.Levenshtein.Distance(entry.Key.Text, "kind") <= 2);
            source.Found("kind", misspelt?.Line ?? 1);
            throw source.Error(
                "kind",
                $"this key is missing{(misspelt is null ? "" : $" (is '{misspelt.Text}' meant to be 'kind'?)")}; add it as {names.Expected}"
            );
        }
        source.Found("kind", given.Line);
        var name = (string?)names.Read(given, "kind", source);
        return All.Single(kind => kind.Name == name);
    }

    /// <summary>Which other kinds have a key.</summary>
    private static string? Takers(string key) =>
        All.Where(kind => kind.Keys.Any(known => known.Name.Equals(key, StringComparison.OrdinalIgnoreCase))).ToArray() is [_, ..] kinds
            ? $"only {string.Join(", ", kinds.Select(kind => kind.Name))} jobs take this key"
                + (key == "steer" ? "; for the directions that a layout must serve, give scan" : "; remove it, or change kind")
        : key == MimoKind.Window.Name ? "only the file that evaluate --service takes has a radar's window; remove it here"
        : null;

    /// <summary>Makes the typed job. It may write defaults that depend on other keys into the section.</summary>
    public abstract Problem Build(Section job);
}
