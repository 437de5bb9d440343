using System.Globalization;
using System.Security.Cryptography;
using ClusterOpt.Algorithms.Arrays;
using ClusterOpt.Algorithms.Measurements;
using ClusterOpt.Coordinator.Http;
using ClusterOpt.Coordinator.Runs;
using ClusterOpt.Formats.Geometry;
using ClusterOpt.Formats.Kinds;
using ClusterOpt.Formats.Text;
using ClusterOpt.Formats.Views;

namespace ClusterOpt.Cli;

/// <summary>Gives a coordinator the views of Formats. A slider asks for one array many times a second, so the last few are kept.</summary>
internal sealed class JobViews : IJobViews
{
    private readonly Recent<(string, long?, RunPhase, int?), ViewedRun> _runs = new();
    private readonly Recent<string, ViewedFile> _files = new();

    public object Examples() => new { Examples = InputViews.Examples() };

    public object Schema() => JobKind.Schema();

    public object Validate(Submission submission, Query query) => InputViews.Validate(submission).Finished(IsForPage(query));

    public object Evaluate(Stream upload, Query query)
    {
        const string Form = """{"name": NAME, "file": BASE64, "settings": {"unit": "mm", "frequency": "28GHz"}}""";
        if (Routes.Read<Upload>(upload, Form) is not { Name: not null, File: not null } whole)
            throw new BadInputException("the body needs a name and a file");
        var key = RandomNumberGenerator.GetHexString(24, lowercase: true);
        return InputViews.OrError(() => _files.GetOrAdd(key, () => new(whole)).Show() with { Key = key }).Finished(IsForPage(query));
    }

    public object Show(RunReport run, Query query) => Viewed(run, query).Show().Finished(IsForPage(query));

    public object Compare(RunReport[] runs, Query query) => Comparison.Of(Array.ConvertAll(runs, Viewed)).Finished(IsForPage(query));

    public object Explore(RunReport run, Query query) => Explore(Viewed(run, query).Steerable, query);

    public object? Explore(string evaluation, Query query) => _files.Find(evaluation) is { } file ? Explore(file.Steerable, query) : null;

    public Export Export(RunReport run, string format, Query query) => Export(Viewed(run, query).Export, format, query);

    public Export? Export(string evaluation, string format, Query query) =>
        _files.Find(evaluation) is { } file ? Export(file.Export, format, query) : null;

    private static bool IsForPage(Query query) =>
        query("form") switch
        {
            null => false,
            "data" => true,
            _ => throw new BadInputException("form must be data, or be left out"),
        };

    private static double? Number(Query query, string name) =>
        query(name) is not { } text ? null
        : Quantities.TryNumber(text, out var value) ? value
        : throw new BadInputException($"{name} must be a number");

    private static object Explore(SteerableArray? array, Query query)
    {
        var steering = new Algorithms.Patterns.Bearing(Number(query, "azimuth") ?? 0, Number(query, "elevation") ?? 0);
        var request = new ExploreRequest(steering, Number(query, "frequency_ratio") ?? 1, Window(query("window")));
        return IsForPage(query) ? Explorer.Explore(array, request) : DrawnExplorer.Draw(array, request);
    }

    private static Box? Window(string? text) =>
        text?.Split(',').Select(part => Quantities.TryNumber(part, out var angle) ? angle : (double?)null).ToArray() switch
        {
            null => null,
            [{ } left, { } right, { } bottom, { } top] => new Box(new(left, bottom), new(right, top)),
            _ => throw new BadInputException("window must be two azimuths and two elevations, as in -10,10,-5,5"),
        };

    private static Export Export(Func<ExportRequest, ExportedFile> write, string format, Query query)
    {
        var settings = new GeometrySettings(Frequency: query("frequency"), WaveSpeed: query("wave_speed"), Steer: query("steer"));
        try
        {
            var file = write(new(format, settings, query("dipole_length"), query("file")));
            return new(file.Name, file.Text, IsForPage(query) ? file with { Notes = Array.ConvertAll(file.Notes, PageWords.Of) } : null);
        }
        catch (BadInputException refusal) when (IsForPage(query))
        {
            return new("", "", new { Error = PageWords.Of(refusal.Message) });
        }
    }

    private ViewedRun Viewed(RunReport run) =>
        _runs.GetOrAdd((run.Status.Id, run.Checkpoint?.Folded, run.Status.Phase, run.Status.Rounds), () =>
            new(run.Job, run.Checkpoint, run.Status)
        );

    private ViewedRun Viewed(RunReport run, Query query) =>
        Viewed(run)
            .At(
                query("point") is not { } text ? null
                : int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var point) ? point
                : throw new BadInputException("point must be the number of a study's run")
            );
}
