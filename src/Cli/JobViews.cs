using ClusterOpt.Coordinator.Http;
using ClusterOpt.Coordinator.Runs;
using ClusterOpt.Formats.Geometry;
using ClusterOpt.Formats.Views;

namespace ClusterOpt.Cli;

/// <summary>Gives a coordinator the views of Formats. A slider asks for one run many times a second, so the last is kept.</summary>
internal sealed class JobViews : IJobViews
{
    private Tuple<(string, long?, RunPhase), ViewedRun>? _last;

    public object Examples() => new { Examples = InputViews.Examples() };

    public object Validate(Submission submission) => InputViews.Validate(submission);

    public object Evaluate(Stream upload) =>
        Routes.Read<Upload>(upload, """{"name": NAME, "file": BASE64, "settings": {"unit": "mm", "frequency": "28GHz"}}""")
            is { Name: not null, File: not null } whole
            ? InputViews.Evaluate(whole)
            : throw new BadInputException("the body needs a name and a file");

    public object Show(RunReport run) => Viewed(run).Show();

    public object Compare(RunReport[] runs) => ViewedRun.Compare(Array.ConvertAll(runs, Viewed));

    public object Explore(RunReport run, double azimuth, double elevation, double frequencyRatio) =>
        Viewed(run).Explore(azimuth, elevation, frequencyRatio);

    public (string Name, string Text) Export(RunReport run, string format, Func<string, string?> option) =>
        Viewed(run)
            .Export(
                format,
                option("file"),
                new GeometrySettings(Frequency: option("frequency"), WaveSpeed: option("wave_speed"), Steer: option("steer")),
                option("dipole_length")
            );

    private ViewedRun Viewed(RunReport run)
    {
        var key = (run.Status.Id, run.Checkpoint?.Folded, run.Status.Phase);
        return (_last is { } last && last.Item1 == key ? last : _last = new(key, new ViewedRun(run.Job, run.Checkpoint, run.Status))).Item2;
    }
}
