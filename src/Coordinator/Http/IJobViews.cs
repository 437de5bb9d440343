using ClusterOpt.Coordinator.Runs;

namespace ClusterOpt.Coordinator.Http;

/// <summary>A request's query: an option's value by its name, or null.</summary>
internal delegate string? Query(string name);

/// <summary>An export. The answer is what the page gets in place of the bare file.</summary>
internal sealed record Export(string Name, string Text, object? Answer);

/// <summary>What the page shows of jobs and runs. The answers are written as JSON; the coordinator does not look into them.</summary>
internal interface IJobViews
{
    object Examples();

    object Schema();

    object Validate(Submission submission, Query query);

    object Evaluate(Stream upload, Query query);

    object Show(RunReport run, Query query);

    object Compare(RunReport[] runs, Query query);

    object Explore(RunReport run, Query query);

    /// <summary>Null if that evaluation is no longer kept.</summary>
    object? Explore(string evaluation, Query query);

    Export Export(RunReport run, string format, Query query);

    /// <inheritdoc cref="Explore(string, Query)"/>
    Export? Export(string evaluation, string format, Query query);
}
