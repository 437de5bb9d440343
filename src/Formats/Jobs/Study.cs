using ClusterOpt.Algorithms;
using ClusterOpt.Formats.Keys;

namespace ClusterOpt.Formats.Jobs;

/// <summary>One combination of a study's values: its job, or why there can be none.</summary>
internal sealed record StudyPoint(string[] Values, Job? Job, string? Refusal);

/// <summary>The runs that <c>vary</c> asks for. A misspelt value is an error, but one that makes the job impossible is a row.</summary>
internal sealed class Study
{
    public Study(Variation variation, Func<YamlMap, Job> read)
    {
        Keys = variation.Keys;
        Points = [.. variation.Points().Select(point => Pose(point.Values, () => read(point.Job)))];
        Jobs = [.. Points.Select(point => point.Job).OfType<Job>()];
        if (Jobs.Length == 0)
            read(variation.Points().First().Job);
        var ownRounds = Keys.Contains("rounds", StringComparer.OrdinalIgnoreCase)
            ? Array.ConvertAll(Jobs, job => job.Bundle.Rounds ?? 0)
            : null;
        Search = new Ensemble(Array.ConvertAll(Jobs, job => job.Search), ownRounds);
    }

    public string[] Keys { get; }
    public StudyPoint[] Points { get; }

    /// <summary>Those of the points that can run, in the order of the search's checkpoints.</summary>
    public Job[] Jobs { get; }

    public Ensemble Search { get; }

    private static StudyPoint Pose(string[] values, Func<Job> read)
    {
        Cancellation.Check();
        try
        {
            return new(values, read(), null);
        }
        catch (BadInputException error) when (error.InnerException is InvalidJobException cause)
        {
            return new(values, null, $"{cause.Key}: {cause.Message}");
        }
    }
}
