using ClusterOpt.Coordinator.Runs;

namespace ClusterOpt.Coordinator.Http;

/// <summary>What the page shows of jobs and runs. The answers are written as JSON; the coordinator does not look into them.</summary>
internal interface IJobViews
{
    object Examples();

    object Validate(Submission submission);

    object Evaluate(Stream upload);

    object Show(RunReport run);

    object Compare(RunReport[] runs);

    object Explore(RunReport run, double azimuth, double elevation, double frequencyRatio);

    (string Name, string Text) Export(RunReport run, string format, Func<string, string?> option);
}
