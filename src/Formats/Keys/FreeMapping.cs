using System.Globalization;
using System.Text.RegularExpressions;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Keys;

/// <summary>The user's own values, passed on as JSON. Words have the types of YAML 1.2, and text in quotes stays text.</summary>
internal sealed partial record FreeMapping : Shape
{
    private const int MostValues = 100_000;

    public override string Expected => "a mapping of any keys and values";

    public override JsonObject Schema() => new() { ["type"] = "object" };

    public override bool Fits(YamlValue value) => value is YamlMap;

    /// <summary>A tree that has been read before.</summary>
    public static JsonNode? AsJson(YamlValue value) =>
        value switch
        {
            YamlMap map => new JsonObject(
                map.Entries.DistinctBy(entry => entry.Key.Text).Select(entry => KeyValuePair.Create(entry.Key.Text, AsJson(entry.Value)))
            ),
            YamlList list => new JsonArray([.. list.Items.Select(AsJson)]),
            _ => Scalar((YamlText)value),
        };

    protected override JsonNode? Convert(YamlValue value, string key, JobSource source)
    {
        if (Variation.Size(value, 0) > MostValues)
            throw source.Error(key, $"has more than the limit of {MostValues} values; let the program read them from a file of its own");
        RefuseRepeats(value, key, source);
        return AsJson(value);
    }

    private static void RefuseRepeats(YamlValue value, string key, JobSource source)
    {
        if (value is YamlMap map && map.Entries.CountBy(entry => entry.Key.Text).FirstOrDefault(name => name.Value > 1).Key is { } twice)
            throw source.Error(key, $"has the key {Quantities.Quote(twice)} twice; keep one of the two");
        foreach (var part in value.Parts)
            RefuseRepeats(part, key, source);
    }

    private static JsonNode? Scalar(YamlText word) =>
        word switch
        {
            { Quoted: { } text } => text,
            { Text: "" or "~" or "null" or "Null" or "NULL" } => null,
            _ when bool.TryParse(word.Text, out var flag) => flag,
            _ when long.TryParse(word.Text, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out var whole) => whole,
            _ when Decimal().IsMatch(word.Text) && Quantities.TryNumber(word.Text, out var number) => Real(number),
            _ => word.Text,
        };

    /// <summary>With a point or an exponent, so that 2.0 stays a real number.</summary>
    private static JsonNode? Real(double number) =>
        number.ToString("R", CultureInfo.InvariantCulture) is var text && text.IndexOfAny(['.', 'E']) < 0
            ? JsonNode.Parse($"{text}.0")
            : JsonNode.Parse(text);

    [GeneratedRegex(@"^[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?\z")]
    private static partial Regex Decimal();
}
