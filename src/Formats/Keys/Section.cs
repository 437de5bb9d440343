namespace ClusterOpt.Formats.Keys;

/// <summary>Typed access to a part of a job that has passed its <see cref="Shape"/>.</summary>
internal sealed record Section(JsonNode Node, string Path, JobSource Source)
{
    public double Number => Node.AsValue().TryGetValue(out long whole) ? whole : (double)Node;
    public int Int => checked((int)(long)Node);
    public string Text => Node.GetValue<string>();
    public IEnumerable<Section> Items => Node.AsArray().OfType<JsonNode>().Select((item, i) => new Section(item, $"{Path}[{i}]", Source));

    /// <summary>A pair of numbers, or one number for both.</summary>
    public Point Pair => Node is JsonArray ? new Point(Items.First().Number, Items.Last().Number) : new Point(Number, Number);

    public string Method => this["method"].Text;
    public long Seed => (long)this["seed"].Node;

    public Section this[string key] => Find(key) ?? throw Source.Error(Join(key), "this key is missing; add it");

    public Section? Find(string key) => Node[key] is { } value ? new Section(value, Join(key), Source) : null;

    /// <summary>A key whose default depends on the rest of the job. The default is written into the job.</summary>
    public int OrDefault(string key, Func<int> fallback) => (int)(long)(Node[key] ??= (long)fallback());

    public double NumberOrDefault(string key, double fallback) => (double)(Node[key] ??= fallback);

    /// <summary>Reads the file that this key names, and puts the key's place before any complaint about it.</summary>
    public T Reading<T>(Func<Text.UserFile, T> read)
    {
        try
        {
            return read(Source.Files[Text] with { Name = Text });
        }
        catch (BadInputException error)
        {
            throw Error(error.Message);
        }
    }

    /// <summary>The member that a choice names, such as BranchAndBound for branch-and-bound.</summary>
    public T As<T>()
        where T : struct, Enum => Enum.Parse<T>(Text.Replace("-", ""), ignoreCase: true);

    public BadInputException Error(string message) => Source.Error(Path, message);

    /// <summary>The one key of these that the section has.</summary>
    public string OneOf(params string[] keys) =>
        keys.Where(key => Node[key] is not null).ToArray() is [var only]
            ? only
            : throw Error($"give exactly one of {string.Join(", ", keys)}");

    private string Join(string key) => Path.Length > 0 ? $"{Path}.{key}" : key;
}
