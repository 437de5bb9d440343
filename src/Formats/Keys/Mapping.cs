using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Keys;

/// <summary>A key of a job. The default is written as it would be in a file.</summary>
internal sealed record Key(string Name, Shape Shape, string Help, string? Default = null)
{
    public bool IsRequired { get; private init; }

    /// <summary>The key applies only when an earlier key beside it has one of these values; no values means any.</summary>
    public (string Key, string[] Values)? Condition { get; private init; }

    /// <summary>Runs once the key is read, for a value that later keys depend on.</summary>
    public Action<JsonObject, JobSource>? Then { get; init; }

    /// <summary>Another default, for a mapping whose other keys call for one.</summary>
    public Func<YamlMap, string?>? DefaultIn { get; init; }

    public Key Required => this with { IsRequired = true };

    public Key When(string key, params string[] values) => this with { Condition = (key, values) };

    public Key For(params string[] methods) => When("method", methods);

    public bool AppliesTo(JsonObject read) =>
        Condition is not var (key, values) || (read[key] is { } value && (values.Length == 0 || values.Contains((string?)value)));
}

/// <summary>A set of keys, read in the order given here whatever their order in the file.</summary>
internal sealed record Mapping(params Key[] Keys) : Shape
{
    public override string Expected => $"a mapping with the keys {string.Join(", ", Keys.Select(key => key.Name))}";

    /// <summary>Says where a key that this mapping lacks does belong, or gives null.</summary>
    public Func<string, string?>? Elsewhere { get; init; }

    public override bool Fits(YamlValue value) => value is YamlMap;

    public override JsonObject Schema()
    {
        var properties = new JsonObject();
        foreach (var key in Keys)
        {
            var schema = properties[key.Name] = key.Shape.Schema();
            schema["description"] = key.Help + (key.Default is null ? "" : $" Default: {key.Default}.");
        }
        return new JsonObject
        {
            ["type"] = "object",
            ["properties"] = properties,
            ["required"] = new JsonArray([
                .. Keys.Where(key => key is { IsRequired: true, Condition: null }).Select(key => (JsonNode)key.Name),
            ]),
            ["additionalProperties"] = false,
        };
    }

    /// <summary>The same values with the keys in this mapping's order, after defaults were added out of turn.</summary>
    public JsonObject InOrder(JsonObject values) =>
        new(
            Keys.Where(key => values.ContainsKey(key.Name))
                .Select(key =>
                    KeyValuePair.Create(
                        key.Name,
                        (key.Shape, values[key.Name]) is (Mapping inner, JsonObject section)
                            ? inner.InOrder(section)
                            : values[key.Name]?.DeepClone()
                    )
                )
        );

    protected override JsonNode Convert(YamlValue value, string key, JobSource source)
    {
        var map = (YamlMap)value;
        var prefix = key.Length > 0 ? $"{key}." : "";
        RefuseStrayKeys(map, prefix, source);
        var read = new JsonObject();
        foreach (var known in Keys)
        {
            var given = map.Find(known.Name);
            var path = prefix + known.Name;
            if (!known.AppliesTo(read))
            {
                if (given is not null && known.Condition is var (other, values))
                    throw source.Error(
                        path,
                        $"applies only with {other}{(values.Length > 0 ? $": {string.Join(" or ", values)}" : "")}; remove it, or set that"
                    );
            }
            else if ((given ?? DefaultOf(known.DefaultIn?.Invoke(map) ?? known.Default)) is { } found)
            {
                read[known.Name] = known.Shape.Read(found, path, source);
                known.Then?.Invoke(read, source);
            }
            else if (known.IsRequired)
            {
                throw source.Error(path, $"this key is missing; add it as {known.Shape.Expected}. {known.Help}");
            }
        }
        return read;
    }

    private static YamlValue? DefaultOf(string? text) =>
        text is null ? null : YamlTree.Read(new UserFile("default", System.Text.Encoding.UTF8.GetBytes($"value: {text}"))).Entries[0].Value;

    private string Suggestion(string name) =>
        Quantities.Nearest(name, Keys.Select(key => key.Name)) is { } near
            ? $"did you mean '{near}'?"
            : $"the keys here are {string.Join(", ", Keys.Select(key => key.Name))}";

    private void RefuseStrayKeys(YamlMap map, string prefix, JobSource source)
    {
        var seen = new Dictionary<string, long>();
        foreach (var (name, _) in map.Entries)
        {
            var known = Array.Find(Keys, key => key.Name.Equals(name.Text, StringComparison.OrdinalIgnoreCase));
            var path = prefix + (known?.Name ?? Quantities.Quote(name.Text).Trim('\''));
            source.Found(path, name.Line);
            if (known is null)
            {
                throw source.Error(
                    path,
                    name.Text is [>= '0' and <= '9', ..]
                        ? "unknown key; inside {braces} a comma ends the value, so write numbers with a decimal point"
                        : Elsewhere?.Invoke(name.Text) ?? $"unknown key; {Suggestion(name.Text)}"
                );
            }
            if (!seen.TryAdd(known.Name, name.Line))
                throw source.Error(path, $"duplicate key, first given on line {seen[known.Name]}; keep one of the two");
        }
    }
}
