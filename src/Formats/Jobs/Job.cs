using System.Security.Cryptography;
using System.Text;
using ClusterOpt.Algorithms;
using ClusterOpt.Formats.Keys;
using ClusterOpt.Formats.Kinds;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Jobs;

/// <summary>A job that has passed every check, ready to run.</summary>
internal sealed class Job
{
    public const int LargestJob = UserFile.Megabyte,
        LargestFile = JobFolder.LargestFile;

    private readonly JobSource _source;
    private readonly string _asGiven;
    private readonly Problem? _problem;

    private Job(UserFile file, JobFolder folder, long? seed)
        : this(YamlTree.Read(file), file, folder, seed, null) { }

    private Job(YamlMap tree, UserFile file, JobFolder folder, long? seed, JobSource? study)
    {
        _source = new JobSource(file, folder, study);
        var kind = JobKind.Of(tree, _source);
        if (seed is { } chosen)
            tree = Variation.With(tree, new YamlText(1, "seed"), new YamlText(1, $"{chosen}"));
        if (tree.Find(Variation.Key) is null)
        {
            var values = (JsonObject)kind.Shape.Read(tree, "", _source);
            _asGiven = WithoutRounds(Given(tree, values).AsObject()) + values["seed"];
            _problem = Build(kind, values);
            Values = kind.Shape.InOrder(values);
            var isOverEnvelope = Values["envelope"] is not null && _problem.Search.Objective == Objective.PeakSidelobe;
            Search = isOverEnvelope ? new RenamedSearch(_problem.Search, Objective.OverEnvelope) : _problem.Search;
        }
        else
        {
            // A study stays as it is written, since its units and defaults may depend on the keys that it varies.
            Study = new Study(new Variation(tree, _source), point => new Job(point, file, folder, null, _source));
            (Values, Search) = (Variation.AsWritten(tree, _source.Names).AsObject(), Study.Search);
            _asGiven = WithoutRounds(Values);
            _source.Notes.AddRange(Study.Jobs.SelectMany(job => job.Notes).Distinct());
            _source.Notes.AddRange(
                Study
                    .Points.Where(point => point.Job is null)
                    .Select(point => $"The run for {string.Join(", ", point.Values)} is impossible: {point.Refusal}.")
            );
        }
        var plain = Study?.Jobs[0].Values ?? Values;
        if (Study is null && file.HasGuessedEncoding && plain["title"]?.GetValue<string>().All(char.IsAscii) == false)
            _source.Notes.Add(
                "The job is not in Unicode, so its title was read as Windows-1252; if it looks wrong, save the job as UTF-8."
            );
        var keepsNames = _source.Names.Keys.DistinctBy(path => JobFolder.Split(path).Name).Count() == _source.Names.Count;
        Typed = study is null && seed is null && keepsNames ? file.Text() : null;
        var files = _source.Files.ToDictionary(pair => pair.Key, pair => pair.Value.Bytes);
        Bundle = new JobBundle(kind.Name, plain["method"]?.GetValue<string>() ?? "", Search.Revision, Values.ToJsonString(), files)
        {
            Title = (string?)plain["title"],
            Programs = [.. (Study?.Jobs ?? [this]).Select(job => ObjectiveKeys.ProgramOf(job.Values)).OfType<string>().Distinct()],
            Rounds = Search.HasRounds ? (int)((long?)plain["rounds"] ?? 0) : null,
        };
    }

    /// <summary>The job in its plain form, with defaults filled in.</summary>
    public JsonObject Values { get; }

    public Problem Problem => _problem ?? throw new InvalidOperationException("Each point of a study has a problem of its own.");

    /// <summary>Null unless the job varies some keys.</summary>
    public Study? Study { get; }

    public ISearch Search { get; }
    public JobBundle Bundle { get; }
    public string Description =>
        $"a valid {Bundle.Kind} job for the {Bundle.Method} method{(Study is null ? "" : $", with {Study.Points.Length} runs")}"
        + string.Concat(Bundle.Programs.Select(name => $", which needs the program '{name}'"));

    /// <summary>
    /// Its text as the user wrote it, if that still says the same once its files lie beside it under their bare names. Otherwise null.
    /// </summary>
    public string? Typed { get; }

    public double? Wavelength => _source.Wavelength;
    public IReadOnlyList<string> Notes => _source.Notes;

    /// <summary>
    /// Two jobs are the same if they share a digest. The first ignores whether defaults were written out, and the second
    /// outlives a change of defaults between releases. Neither counts the rounds, which may be raised.
    /// </summary>
    public string[] Digests => [Digest(WithoutRounds(Values)), Digest(_asGiven)];

    /// <summary>The plain form, with the rounds that a run came to have.</summary>
    public JsonObject ValuesAfter(int? rounds)
    {
        var values = Values.DeepClone().AsObject();
        if (rounds is { } total)
            values["rounds"] = total;
        return values;
    }

    /// <summary>Reads a job from disk. The files that it names are relative to it.</summary>
    public static Job Load(string path, long? seed = null) => new(UserFile.Load(path, LargestJob), JobFolder.Beside(path), seed);

    /// <summary>Reads a job that brings its files along. It never touches the disk.</summary>
    public static Job Parse(UserFile file, IReadOnlyDictionary<string, byte[]>? files = null) =>
        file.Bytes.Length > LargestJob ? throw UserFile.TooLarge(file.Name, LargestJob) : Parse(file, files, null);

    public static Job Open(JobBundle bundle) => Parse(new UserFile("job", Encoding.UTF8.GetBytes(bundle.Text)), bundle.Files, null);

    public static ISearch OpenSearch(JobBundle bundle) => Open(bundle).Search;

    private static Job Parse(UserFile file, IReadOnlyDictionary<string, byte[]>? files, long? seed) => new(file, JobFolder.Of(files), seed);

    private static string WithoutRounds(JsonObject values)
    {
        var copy = values.DeepClone().AsObject();
        copy.Remove("rounds");
        return copy.ToJsonString();
    }

    /// <summary>The plain form without the defaults.</summary>
    private static JsonNode Given(YamlValue given, JsonNode plain) =>
        (given, plain) switch
        {
            (YamlMap map, JsonObject keys) => new JsonObject(
                keys.OrderBy(pair => pair.Key, StringComparer.Ordinal)
                    .SelectMany(pair =>
                        map.Find(pair.Key) is { } value && pair.Value is { } read
                            ? [new(pair.Key, Given(value, read))]
                            : (KeyValuePair<string, JsonNode?>[])[]
                    )
            ),
            (YamlList list, JsonArray items) => new JsonArray([
                .. list.Items.Zip(items, (item, read) => read is null ? null : Given(item, read)),
            ]),
            _ => plain.DeepClone(),
        };

    private Problem Build(JobKind kind, JsonObject values)
    {
        try
        {
            return kind.Build(new Section(values, "", _source));
        }
        catch (InvalidJobException error)
        {
            throw new BadInputException(_source.Error(error.Key, error.Message + _source.UnitReminder).Message, error);
        }
    }

    private string Digest(string text) =>
        Convert.ToHexStringLower(
            SHA256.HashData([.. Encoding.UTF8.GetBytes(text), .. _source.Files.Values.SelectMany(file => SHA256.HashData(file.Bytes))])
        )[..16];
}
