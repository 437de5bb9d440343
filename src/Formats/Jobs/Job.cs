using System.Security.Cryptography;
using System.Text;
using ClusterOpt.Algorithms;
using ClusterOpt.Formats.Kinds;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Jobs;

/// <summary>A job that has passed every check, ready to run.</summary>
internal sealed class Job
{
    public const int LargestJob = UserFile.Megabyte,
        LargestFile = 32 * UserFile.Megabyte;

    private readonly JobSource _source;
    private readonly string _asGiven;

    private Job(UserFile file, Func<string, UserFile> load, long? seed)
    {
        var tree = YamlTree.Read(file);
        _source = new JobSource(file, load);
        var kind = JobKind.Of(tree, _source);
        Values = (JsonObject)kind.Shape.Read(tree, "", _source);
        if (file.HasGuessedEncoding && Values["title"]?.GetValue<string>().All(char.IsAscii) == false)
            _source.Notes.Add(
                "The job is not in Unicode, so its title was read as Windows-1252; if it looks wrong, save the job as UTF-8."
            );
        if (seed is { } chosen)
            Values["seed"] = chosen;
        _asGiven = WithoutRounds(Given(tree, Values).AsObject()) + Values["seed"];
        try
        {
            Problem = kind.Build(new Section(Values, "", _source));
        }
        catch (InvalidJobException error)
        {
            throw _source.Error(error.Key, error.Message);
        }
        Values = kind.Shape.InOrder(Values);
        Bundle = new JobBundle(
            kind.Name,
            Values["method"]?.GetValue<string>() ?? "",
            Problem.Search.Revision,
            Values.ToJsonString(),
            _source.Files.ToDictionary(pair => pair.Key, pair => pair.Value.Bytes)
        )
        {
            Title = (string?)Values["title"],
            Rounds = Problem.Search.HasRounds ? new Section(Values, "", _source)["rounds"].Int : null,
        };
    }

    /// <summary>The job in its plain form, with defaults filled in.</summary>
    public JsonObject Values { get; }

    public Problem Problem { get; }
    public JobBundle Bundle { get; }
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
    public static Job Load(string path, long? seed = null) => new(UserFile.Load(path, LargestJob), Beside(path), seed);

    public static Func<string, UserFile> Beside(string path) =>
        name => UserFile.Load(Path.Combine(Path.GetDirectoryName(path) ?? "", name.Replace('\\', '/')), LargestFile);

    /// <summary>Reads a job that brings its files along. It never touches the disk.</summary>
    public static Job Parse(UserFile file, IReadOnlyDictionary<string, byte[]>? files = null) =>
        file.Bytes.Length > LargestJob ? throw UserFile.TooLarge(file.Name, LargestJob) : Parse(file, files, null);

    public static Job Open(JobBundle bundle) => Parse(new UserFile("job", Encoding.UTF8.GetBytes(bundle.Text)), bundle.Files, null);

    public static ISearch OpenSearch(JobBundle bundle) => Open(bundle).Problem.Search;

    private static Job Parse(UserFile file, IReadOnlyDictionary<string, byte[]>? files, long? seed) =>
        new(
            file,
            name =>
                files?.GetValueOrDefault(name) switch
                {
                    null => throw new BadInputException(
                        $"the file {Quantities.Quote(name)} did not come with the job; send it under that name"
                    ),
                    { Length: > LargestFile } => throw UserFile.TooLarge(name, LargestFile),
                    var bytes => new UserFile(name, bytes),
                },
            seed
        );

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
            (YamlList list, JsonArray items) => new JsonArray([.. list.Items.Zip(items.OfType<JsonNode>(), Given)]),
            _ => plain.DeepClone(),
        };

    private string Digest(string text) =>
        Convert.ToHexStringLower(
            SHA256.HashData([.. Encoding.UTF8.GetBytes(text), .. _source.Files.Values.SelectMany(file => SHA256.HashData(file.Bytes))])
        )[..16];
}
