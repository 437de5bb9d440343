using ClusterOpt.Algorithms;
using ClusterOpt.Formats.Keys;
using ClusterOpt.Formats.Reports;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Kinds;

/// <summary>The key that lets a user's program judge the designs, and what that adds to a result.</summary>
internal static class ObjectiveKeys
{
    public const string Name = "objective";

    public static readonly Key Objective = new(
        Name,
        new Mapping(
            new Key("program", new FreeText(), "The name under which workers offer the program.").Required,
            new(
                "evaluations",
                new Whole(1, CustomObjective.MostEvaluations),
                "The designs that it is given.",
                $"{CustomObjective.DefaultEvaluations}"
            ),
            new("timeout", new Duration(), "The longest that one evaluation may take.", "10m"),
            new("parameters", new FreeMapping(), "Any values, which the program gets with each design.", "{}")
        ),
        "Lowers what a program of your own answers, in place of the peak sidelobe."
    );

    /// <summary>The name of the program that a job in its plain form needs, if it needs one.</summary>
    public static string? ProgramOf(JsonObject values) => (string?)values[Name]?["program"];

    public static CustomObjective? Read(Section job)
    {
        if (job.Find(Name) is not { } keys)
            return null;
        if (!JobBundle.IsProgramName(keys["program"].Text))
            throw keys["program"]
                .Error(
                    "must be a name of letters, digits, - and _. A job never gives a command: write program: score here, and "
                        + "--program 'score=COMMAND' where it runs"
                );
        var timeout = TimeSpan.FromSeconds(keys["timeout"].Number);
        var exchange = new ProgramExchange(keys["program"].Text, timeout, job.Hertz(), keys["parameters"].Node);
        return new(exchange.Judge) { Evaluations = keys["evaluations"].Int };
    }

    /// <summary>The objective's figures come first. One of the program's that has the name of one of ours gets a prefix.</summary>
    public static Presentation WithObjective(this Presentation design, ObjectiveFigures? figures, Section job)
    {
        if (figures is not var (value, own, evaluations, failures))
            return design;
        var metrics = Json.Object(
            new
            {
                Objective = value,
                Evaluations = evaluations,
                FailedEvaluations = failures,
            },
            design.Metrics
        );
        var names = new List<string>();
        foreach (var (name, figure) in own)
        {
            var free = name;
            while (metrics.ContainsKey(free) || free is "status" or "reason")
                free = $"program_{free}";
            metrics[free] = figure;
            names.Add(free);
        }
        var program = Quantities.Quote(job[Name]["program"].Text);
        string[] failed = failures > 0 ? [$"{failures} of the {evaluations} evaluations gave no value; the workers' logs say why"] : [];
        return design with
        {
            Metrics = metrics,
            Headlines = [new("objective"), .. names.Select(name => new Headline(name)), new("evaluations"), .. design.Headlines],
            Notes =
            [
                $"The program {program} gave the objective{(names.Count > 0 ? $" and {string.Join(", ", names)}" : "")}. "
                    + "The other figures are our own model's, and did not lead the search.",
                .. design.Notes,
            ],
            Warnings = [.. failed, .. design.Warnings],
        };
    }
}
