using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace ClusterOpt.Formats.Text;

/// <summary>JSON as users see it: snake_case names, pairs for points and complex numbers, and rows of numbers on one line.</summary>
internal static class Json
{
    private static readonly JsonSerializerOptions Options = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        Converters =
        {
            new Pair<Point>(point => (point.X, point.Y)),
            new Pair<Complex>(value => (value.Real, value.Imaginary)),
            new JsonStringEnumConverter(JsonNamingPolicy.KebabCaseLower),
        },
    };

    /// <summary>The properties of all the values, in one object.</summary>
    public static JsonObject Object(params object?[] values) =>
        new(
            values
                .OfType<object>()
                .SelectMany(value => JsonSerializer.SerializeToNode(value, Options)?.AsObject() ?? [])
                .Select(pair => KeyValuePair.Create(pair.Key, pair.Value?.DeepClone()))
        );

    public static string Format(JsonNode node) => Append(new StringBuilder(), node, "\n").Append('\n').ToString();

    private static StringBuilder Append(StringBuilder text, JsonNode? node, string newLine)
    {
        var (open, close, members) = node switch
        {
            JsonObject keys => (
                '{',
                '}',
                keys.Select(pair => (Label: $"{JsonValue.Create(pair.Key).ToJsonString(Options)}: ", pair.Value)).ToList()
            ),
            JsonArray items => ('[', ']', items.Select(item => (Label: "", Value: item)).ToList()),
            _ => default,
        };
        if (members is null)
            return text.Append(node?.ToJsonString(Options) ?? "null");
        var inline = members.Count == 0 || (node is JsonArray && members.All(member => member.Value is null or JsonValue));
        text.Append(open);
        foreach (var (index, (label, value)) in members.Index())
            Append(
                text.Append(
                        index == 0 ? ""
                        : inline ? ", "
                        : ","
                    )
                    .Append(inline ? "" : newLine + "  ")
                    .Append(label),
                value,
                newLine + "  "
            );
        return text.Append(inline ? "" : newLine).Append(close);
    }

    private sealed class Pair<T>(Func<T, (double, double)> split) : JsonConverter<T>
    {
        public override T Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            throw new NotSupportedException("Results are written, never read.");

        public override void Write(Utf8JsonWriter writer, T value, JsonSerializerOptions options)
        {
            var (first, second) = split(value);
            writer.WriteStartArray();
            writer.WriteNumberValue(first);
            writer.WriteNumberValue(second);
            writer.WriteEndArray();
        }
    }
}
