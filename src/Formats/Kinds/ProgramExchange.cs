using System.Text.Json;
using ClusterOpt.Algorithms;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Kinds;

/// <summary>The line of JSON that a user's program gets for each design, and the one that it answers.</summary>
internal sealed class ProgramExchange(string name, TimeSpan timeout, double? hertz, JsonNode parameters)
{
    private const int MostMetrics = 32,
        LongestName = 60;

    private static readonly string[] AnswerKeys = ["value", "error", "gradient", "metrics"];

    /// <summary>As text, since threads may not share a node.</summary>
    private readonly string _parameters = parameters.ToJsonString();

    public Verdict Judge(Proposal proposal)
    {
        var programs = ThreadPrograms.Current ?? throw new UnitFailedException($"this worker does not offer the program '{name}'");
        try
        {
            return programs.Ask(name, Request(proposal), timeout, answer => Read(answer, proposal));
        }
        catch (ProgramFaultException fault)
        {
            return fault.IsRefusal
                ? Verdict.Refusal(fault.Message)
                : Verdict.Fault(fault.Message) with { DiscreditsOthers = fault.IsOutOfStep };
        }
    }

    /// <exception cref="ProgramFaultException">The answer has no value that can be used.</exception>
    public static Verdict Read(string answer, Proposal proposal)
    {
        const string Form = """answer with one line such as {"value": 1.5}, and write all else to stderr""";
        Verdict verdict;
        try
        {
            using var document = JsonDocument.Parse(answer, new JsonDocumentOptions { AllowDuplicateProperties = false });
            verdict = Read(document.RootElement);
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or KeyNotFoundException or FormatException)
        {
            var isNotFinite = answer.Contains("NaN", StringComparison.Ordinal) || answer.Contains("Infinity", StringComparison.Ordinal);
            var cure = isNotFinite ? """numbers must be finite, in metrics too; if it cannot judge, answer {"error": "why"}""" : Form;
            throw new ProgramFaultException($"answered {Quantities.Quote(answer)}: {cure}");
        }
        return CustomObjective.FaultOf(verdict, proposal) is { } fault
            ? throw new ProgramFaultException($"answered, but {fault}")
            : verdict;
    }

    private static Verdict Read(JsonElement answer)
    {
        JsonElement? Given(string key) => answer.TryGetProperty(key, out var value) && value.ValueKind != JsonValueKind.Null ? value : null;
        if (answer.EnumerateObject().Select(entry => entry.Name).Except(AnswerKeys).FirstOrDefault() is { } stray)
            throw new ProgramFaultException($"answered with the key {Quantities.Quote(stray)}; use {string.Join(", ", AnswerKeys)}");
        if (Given("error")?.ToString() is { } reason)
            throw new ProgramFaultException($"could not judge a design: {reason[..Math.Min(reason.Length, 300)]}", isRefusal: true);
        return new Verdict(answer.GetProperty("value").GetDouble())
        {
            Gradient = Given("gradient")?.EnumerateArray().Select(Slope).ToArray(),
            Metrics = Given("metrics") is { } metrics ? Metrics(metrics) : null,
        };
    }

    private static (double, double) Slope(JsonElement pair) =>
        pair.ValueKind == JsonValueKind.Array && pair.GetArrayLength() == 2
            ? (pair[0].GetDouble(), pair[1].GetDouble())
            : throw new ProgramFaultException("answered with a gradient that is no list of [x, y], one for each element");

    private static Dictionary<string, double> Metrics(JsonElement metrics)
    {
        static bool IsFit(JsonProperty metric) =>
            metric is { Name.Length: > 0 and <= LongestName, Value.ValueKind: JsonValueKind.Number } && !metric.Name.Any(char.IsControl);
        var isFew = metrics.ValueKind == JsonValueKind.Object && metrics.GetPropertyCount() <= MostMetrics;
        return isFew && metrics.EnumerateObject().All(IsFit)
            ? metrics.EnumerateObject().ToDictionary(metric => metric.Name, metric => metric.Value.GetDouble())
            : throw new ProgramFaultException(
                $"answered with metrics that are not up to {MostMetrics} numbers, under names of at most {LongestName} characters"
            );
    }

    private string Request(Proposal proposal)
    {
        static double[] Parts(Direction at) => [at.U, at.V, at.W];
        var (layout, surface) = (proposal.Layout, proposal.Surface);
        var request = Json.Object(
            new
            {
                Positions = surface is null ? (object)layout.Positions : surface.Positions.Select(Parts),
                layout.Weights,
                FrequencyHz = hertz,
                Parameters = JsonNode.Parse(_parameters),
            },
            proposal.Sites is null ? null : new { proposal.Sites },
            surface?.Normals is null ? null : new { Normals = surface.Normals.Select(Parts) }
        );
        return request.ToJsonString();
    }
}
