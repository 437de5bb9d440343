using System.Globalization;
using System.Text.RegularExpressions;

namespace ClusterOpt.Formats.Keys;

/// <summary>The key <c>vary</c>: the jobs that it stands for, as trees that are yet to be checked.</summary>
internal sealed partial class Variation
{
    public const string Key = "vary";
    public const int MostPoints = 100;

    private const string Parameters = "parameters";

    /// <summary>More than a job file could hold without aliases.</summary>
    private const int MostValues = 1 << 17;

    private readonly YamlMap _job;
    private readonly JobSource _source;
    private readonly (YamlText Key, List<YamlValue> Values)[] _axes;

    public Variation(YamlMap job, JobSource source)
    {
        (_job, _source) = (Without(job, Key), source);
        source.Found(Key, job.Entries.FindLast(entry => Is(entry.Key, Key)).Key.Line);
        if (job.Entries.Count - _job.Entries.Count > 1 || job.Find(Key) is not YamlMap { Entries: [_, ..] entries })
            throw source.Error(Key, "must be given once, with keys and their lists of values, such as vary: {elements: [48, 64]}");
        _axes = [.. entries.Select(entry => (entry.Key, Values(entry.Key, entry.Value, entries)))];
        if (_axes.Aggregate(1.0, (product, axis) => product * axis.Values.Count) is > MostPoints and var count)
            throw source.Error(Key, $"these lists make {count} runs, and the limit is {MostPoints}; shorten them, or split the study");
    }

    public static Shape Shape { get; } = new Lists();

    public string[] Keys => [.. _axes.Select(axis => axis.Key.Text)];

    /// <summary>Every combination of values, the last key changing fastest, and the job with them in place.</summary>
    public IEnumerable<(string[] Values, YamlMap Job)> Points() =>
        _axes.Aggregate<(YamlText Key, List<YamlValue> Values), IEnumerable<(string[] Values, YamlMap Job)>>([([], _job)], (points, axis) =>
            points.SelectMany(point =>
                axis.Values.Select(value =>
                    ((string[])[.. point.Values, Label(value)], (YamlMap)Set(point.Job, axis.Key, Steps(axis.Key.Text), value))
                )
            )
        );

    /// <summary>A tree as it was written, with texts replaced as given. Numbers that read back as they stand are numbers.</summary>
    public static JsonNode AsWritten(YamlValue value, IReadOnlyDictionary<string, string> replacements) =>
        value switch
        {
            YamlMap map => new JsonObject(map.Entries.Select(entry => AsWritten(entry.Key.Text, entry.Value, replacements))),
            YamlList list => new JsonArray([.. list.Items.Select(item => AsWritten(item, replacements))]),
            YamlText { Text: var text } when JsonNumber().IsMatch(text) => JsonNode.Parse(text)!,
            _ => replacements.GetValueOrDefault(((YamlText)value).Text, ((YamlText)value).Text),
        };

    public static YamlMap With(YamlMap map, YamlText key, YamlValue value) =>
        new(map.Line, [.. Without(map, key.Text).Entries, (key, value)]);

    /// <summary>A program's parameters keep their capitals and their types, also where they are varied.</summary>
    private static KeyValuePair<string, JsonNode?> AsWritten(string key, YamlValue value, IReadOnlyDictionary<string, string> names) =>
        Steps(key).Contains(Parameters, StringComparer.OrdinalIgnoreCase)
            ? new(key, FreeMapping.AsJson(value))
            : new(key.ToLowerInvariant(), AsWritten(value, names));

    private static bool Is(YamlText key, string name) => key.Text.Equals(name, StringComparison.OrdinalIgnoreCase);

    private static YamlMap Without(YamlMap map, string key) => new(map.Line, map.Entries.FindAll(entry => !Is(entry.Key, key)));

    private static string[] Steps(string path) => path.Replace("]", "").Split('.', '[');

    private static string Label(YamlValue value) =>
        value switch
        {
            YamlMap map => $"{{{string.Join(", ", map.Entries.Select(entry => $"{entry.Key.Text}: {Label(entry.Value)}"))}}}",
            YamlList list => $"[{string.Join(", ", list.Items.Select(Label))}]",
            _ => ((YamlText)value).Text,
        };

    [GeneratedRegex(@"^-?(0|[1-9][0-9]{0,18})(\.[0-9]+)?([eE][-+]?[0-9]{1,2})?\z")]
    private static partial Regex JsonNumber();

    [GeneratedRegex(@"^[A-Za-z_]{1,40}(\.[A-Za-z_][A-Za-z0-9_-]{0,39}|\[[0-9]{1,4}\]){0,6}\z")]
    private static partial Regex KeyPath();

    private List<YamlValue> Values(YamlText key, YamlValue values, List<(YamlText Key, YamlValue Value)> all)
    {
        _source.Found(Key, key.Line);
        var name = Text.Quantities.Quote(key.Text);
        if (!KeyPath().IsMatch(key.Text) || Is(key, "kind") || Steps(key.Text)[0].Equals(Key, StringComparison.OrdinalIgnoreCase))
            throw _source.Error(Key, $"{name} cannot be varied; name a key such as elements, aperture.width or mask[0].max");
        bool Overlaps(YamlText other) =>
            Steps(other.Text).Zip(Steps(key.Text)).All(pair => pair.First.Equals(pair.Second, StringComparison.OrdinalIgnoreCase));
        if (all.Count(entry => Overlaps(entry.Key)) > 1)
            throw _source.Error(Key, $"{name} is varied twice, alone or as a part of another key; keep one of the two");
        return values is YamlList { Items: [_, ..] items } && Size(values, 0) <= MostValues
            ? items
            : throw _source.Error(
                Key,
                $"{name} needs a list of values in [brackets], neither empty nor huge; for a key inside another, write aperture.width"
            );
    }

    /// <summary>Aliases can make a small file stand for a vast tree, so the count stops at the limit.</summary>
    public static int Size(YamlValue value, int counted) =>
        value.Parts.Aggregate(counted + 1, (count, part) => count > MostValues ? count : Size(part, count));

    private YamlValue Set(YamlValue? held, YamlText key, ReadOnlySpan<string> steps, YamlValue value)
    {
        if (steps is not [var step, .. var rest])
            return value;
        var isIndex = int.TryParse(step, CultureInfo.InvariantCulture, out var index);
        if (!isIndex && (held ?? new YamlMap(key.Line, [])) is YamlMap map)
            return With(map, key with { Text = step }, Set(map.Find(step), key, rest, value));
        if (isIndex && held is YamlList list && index < list.Items.Count)
            return list with { Items = [.. list.Items[..index], Set(list.Items[index], key, rest, value), .. list.Items[(index + 1)..]] };
        _source.Found(Key, key.Line);
        throw _source.Error(Key, $"the job has no place for '{key.Text}'; vary the whole value, or write it out as a mapping or list");
    }

    /// <summary>For the schema alone: a job that has this key is taken apart before its shape reads it.</summary>
    private sealed record Lists : Shape
    {
        public override string Expected => "keys with their lists of values";

        public override JsonObject Schema() =>
            new()
            {
                ["type"] = "object",
                ["additionalProperties"] = new JsonObject { ["type"] = "array", ["minItems"] = 1 },
            };

        protected override JsonNode? Convert(YamlValue value, string key, JobSource source) => null;
    }
}
