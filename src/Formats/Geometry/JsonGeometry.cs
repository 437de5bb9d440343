using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Geometry;

/// <summary>Finds a list of points or of records at any depth of a JSON file, and lays it out as a table.</summary>
internal static partial class JsonGeometry
{
    private const int MostTokens = 2_000_000;

    private static readonly JsonDocumentOptions Lenient = new() { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip };

    public static GeometrySource Read(UserFile file, string text, GeometryOptions options)
    {
        using var document = Parse(file, Encoding.UTF8.GetBytes(text));
        var lists = Lists(document.RootElement, "", null, default).Take(100).ToList();
        // Of one of our own results, the design is meant and not its job.
        var isOurs = lists.Exists(list => list.Path == "design.positions") && document.RootElement.TryGetProperty("metrics", out _);
        var wanted = options.Table ?? (isOurs ? "design.positions" : null);
        var fitting = lists.FindAll(list => wanted is null ? list.IsNamed || !lists.Exists(other => other.IsNamed) : list.Path == wanted);
        if (fitting is not [var found])
        {
            throw file.Error(
                lists.Count == 0
                    ? "there is no list of points [x, y], or of records with an x or a position, in this JSON"
                    : $"the elements could be any of {string.Join(", ", lists.Take(8).Select(list => Quantities.Quote(list.Path)))}; "
                        + options.Request.Cure
            );
        }
        var format = found.Path.Length == 0 ? "JSON" : $"the list {Quantities.Quote(found.Path)} in JSON";
        var source = new GeometryTable(file, options).Read(new TextTable(file, Rows(file, found.Items()), format));
        var unit = found.Unit is not { } said
            ? null
            : LengthUnit.Parse(said)
                ?? throw file.Error($"its unit {Quantities.Quote(said)} is not one of {string.Join(", ", LengthUnit.Names)}");
        return source with { Mentioned = unit, Usual = isOurs ? LengthUnit.Wavelength : null };
    }

    private static JsonDocument Parse(UserFile file, byte[] bytes)
    {
        try
        {
            var reader = new Utf8JsonReader(
                bytes,
                new JsonReaderOptions { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip }
            );
            for (var tokens = 0; reader.Read(); tokens++)
            {
                if (tokens == MostTokens)
                    throw file.Error($"the file is larger than the limit of {Evaluation.MostElements} elements allows");
            }
            return JsonDocument.Parse(bytes, Lenient);
        }
        catch (JsonException error)
        {
            throw file.Error((error.LineNumber ?? 0) + 1, "this is not valid JSON; check its brackets, commas and quotes here");
        }
    }

    private static IEnumerable<Found> Lists(JsonElement node, string path, string? unit, JsonElement parent)
    {
        var (members, key) = (Members(node), path[(path.LastIndexOf('.') + 1)..]);
        unit = UnitIn(key)
            ?? members.Find(member => UnitKey().IsMatch(member.Key) && member.Value.ValueKind == JsonValueKind.String).Value switch
            {
                { ValueKind: JsonValueKind.String } named => named.GetString(),
                _ => unit,
            };
        var values = members.ConvertAll(member => member.Value);
        var isNamed = PositionsKey().IsMatch(key);
        // An object may hold a list for each axis, or an element for each name.
        var columns = members.FindAll(member => node.ValueKind == JsonValueKind.Object && IsList(member.Value));
        if (columns.Exists(column => ColumnName.Parse(column.Key) is { IsAxis: true, Qualifier: "" }))
            return [new Found(path, unit, true, () => Transposed(columns))];
        if (values.Count > 0 && values.TrueForAll(value => value.ValueKind == JsonValueKind.Object) && values.Exists(HasAxis))
            return [new Found(path, unit, true, () => values.Select(value => Flatten(value, "")))];
        var isPoints = values.Count > (node.ValueKind == JsonValueKind.Array ? 0 : 2) && values.TrueForAll(IsList);
        if (isPoints || (IsList(node) && (isNamed || path.Length == 0)))
            return [new Found(path, unit, isNamed, () => Points(values, parent))];
        return members.SelectMany(member => Lists(member.Value, path.Length == 0 ? member.Key : $"{path}.{member.Key}", unit, node));
    }

    private static List<(string Key, JsonElement Value)> Members(JsonElement node) =>
        node.ValueKind switch
        {
            JsonValueKind.Object => [.. node.EnumerateObject().Select(member => (member.Name, member.Value))],
            JsonValueKind.Array => [.. node.EnumerateArray().Select((item, i) => ($"{i}", item))],
            _ => [],
        };

    private static bool IsList(JsonElement node) =>
        node.ValueKind == JsonValueKind.Array
        && node.EnumerateArray().All(item => item.ValueKind is not (JsonValueKind.Array or JsonValueKind.Object))
        && node.EnumerateArray().Any(item => NumberText.LooksNumeric(Text(item)));

    private static bool HasAxis(JsonElement record) =>
        ColumnName.Together(Flatten(record, "").Select(field => ColumnName.Parse(field.Key))).Any(name => name.IsAxis && !name.IsHeight);

    private static string? UnitIn(string key) =>
        ColumnName.Parse($"of {key}").Unit is var unit && LengthUnit.Parse(unit) is not null ? unit : null;

    private static string Text(JsonElement value) =>
        value.ValueKind switch
        {
            JsonValueKind.String => value.GetString()?.Trim() ?? "",
            JsonValueKind.Number when value.TryGetDouble(out var number) => NumberText.Of(number),
            _ => value.GetRawText(),
        };

    /// <summary>A record's plain values, under the keys that lead to them.</summary>
    private static IEnumerable<(string Key, string Text)> Flatten(JsonElement record, string prefix) =>
        Members(record)
            .SelectMany(member =>
                member.Value.ValueKind switch
                {
                    JsonValueKind.Object => Flatten(member.Value, $"{prefix}{member.Key} "),
                    JsonValueKind.Array when IsList(member.Value) => Parts(member.Key, member.Value, IsGeographic(record)),
                    JsonValueKind.Array => [],
                    _ => [($"{prefix}{member.Key}", Text(member.Value))],
                }
            );

    private static bool IsGeographic(JsonElement record) => record.TryGetProperty("type", out var type) && Text(type) == "Point";

    private static IEnumerable<(string Key, string Text)> Parts(string key, JsonElement list, bool isGeographic)
    {
        string[] names =
            isGeographic ? ["lon", "lat", "z"]
            : PositionsKey().IsMatch(key) && list.GetArrayLength() <= 3 ? [.. "xyz".Select(axis => $"{axis} {UnitIn(key)}".Trim())]
            : ColumnName.Parse(key).Role == Role.Amplitude && list.GetArrayLength() == 2 ? ["re", "im"]
            : [];
        return names.Zip(list.EnumerateArray().Select(Text));
    }

    private static IEnumerable<IEnumerable<(string Key, string Text)>> Transposed(List<(string Key, JsonElement Value)> columns)
    {
        var lists = columns.ConvertAll(column => (column.Key, Items: column.Value.EnumerateArray().Select(Text).ToArray()));
        var count = lists.Where(list => ColumnName.Parse(list.Key).IsAxis).Max(list => list.Items.Length);
        lists.RemoveAll(list => list.Items.Length != count && ColumnName.Parse(list.Key).Role == Role.Other);
        return Enumerable.Range(0, count).Select(i => lists.Select(list => (list.Key, list.Items.ElementAtOrDefault(i) ?? "")));
    }

    /// <summary>Points have no headings, unless a list of weights beside them needs some.</summary>
    private static IEnumerable<IEnumerable<(string Key, string Text)>> Points(List<JsonElement> points, JsonElement parent)
    {
        var weights = Members(parent)
            .Where(member => ColumnName.Parse(member.Key.TrimEnd('s')).Role is Role.Amplitude or Role.Phase)
            .Select(member => (Key: member.Key.TrimEnd('s'), Items: Members(member.Value)))
            .Where(list => list.Items.Count == points.Count)
            .ToArray();
        return points.Select(
            (point, i) =>
                (IsList(point) ? point.EnumerateArray().Select(Text) : [Text(point)])
                    .Select((text, axis) => (weights.Length > 0 && axis < 3 ? $"{"xyz"[axis]}" : $"{axis}", text))
                    .Concat(weights.SelectMany(list =>
                        list.Items[i].Value is var weight && IsList(weight) ? Parts(list.Key, weight, false) : [(list.Key, Text(weight))]
                    ))
        );
    }

    private static List<TextRow> Rows(UserFile file, IEnumerable<IEnumerable<(string Key, string Text)>> items)
    {
        var (records, keys) = (new List<Dictionary<string, string>>(), new OrderedDictionary<string, bool>());
        foreach (var item in items)
        {
            records.Add(item.DistinctBy(field => field.Key).ToDictionary(field => field.Key, field => field.Text));
            foreach (var key in records[^1].Keys)
                keys.TryAdd(key, true);
            GeometryFile.Limit.Check(file, records.Count, keys.Count, (long)records.Count * keys.Count);
        }
        var rows = records.Select((record, i) => new TextRow(~i, [.. keys.Keys.Select(key => record.GetValueOrDefault(key, ""))]));
        // An item without any number would pass for a title.
        if (rows.FirstOrDefault(row => row.Numbers == 0) is { } empty)
            throw file.Error(empty.Line, "it has no position; complete it, or remove it");
        return keys.Keys.All(key => key.All(char.IsAsciiDigit)) ? [.. rows] : [new TextRow(int.MinValue, [.. keys.Keys]), .. rows];
    }

    [GeneratedRegex("^(length_?)?units?$", RegexOptions.IgnoreCase)]
    private static partial Regex UnitKey();

    [GeneratedRegex(
        "(^|_|(?<=[a-z])(?=[A-Z]))(?i:pos|positions?|xyz?|points?|coords?|coordinates?|loc|locations?|cent(re|er)s?"
            + "|elements|antennas|mics)($|_| )"
    )]
    private static partial Regex PositionsKey();

    /// <summary>A list that could be the elements. It is named if its key or its records speak of positions.</summary>
    private sealed record Found(string Path, string? Unit, bool IsNamed, Func<IEnumerable<IEnumerable<(string Key, string Text)>>> Items);
}
