using System.Security.Cryptography;
using System.Text;
using ClusterOpt.Formats.Jobs;
using ClusterOpt.Formats.Reports;
using ClusterOpt.Formats.Results;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Views;

/// <summary>A run at one checkpoint, or one run of a study, measured once for all the ways in which the page shows it.</summary>
internal sealed class ViewedRun
{
    /// <summary>While a run goes on, only the layout and the pattern are drawn, since pictures take its processor time.</summary>
    private const int LiveCharts = 2;

    private readonly Job _job;
    private readonly RunStatus _status;
    private readonly MeasuredRun? _single;
    private readonly MeasuredRun?[] _points = [];
    private readonly string? _varied;

    public ViewedRun(JobBundle job, Checkpoint? checkpoint, RunStatus status)
    {
        (_job, _status) = (Job.Open(job), status);
        if (_job.Study is { } study)
            Design = StudyFiles.Present(study, _points = StudyFiles.Points(study, checkpoint, status));
        else
            Design = (_single = new MeasuredRun(_job, checkpoint, status)).Design;
    }

    private ViewedRun(Job job, MeasuredRun point, RunStatus status, IEnumerable<string> values) =>
        (_job, _single, _status, Design, _varied) = (job, point, status, point.Design, string.Join(", ", values));

    public Presentation? Design { get; }
    public bool IsStudy => _job.Study is not null;
    public string? Shortfall => _status.Phase == RunPhase.Done ? _single?.Shortfall : null;
    public IEnumerable<string> VariedKeys => _job.Study?.Keys ?? [];

    /// <summary>In the plain form. A study gives its first run's, since its own are as they were written.</summary>
    public JsonObject Values => (_job.Study?.Jobs[0] ?? _job).ValuesAfter(_status.Rounds);

    public string Name =>
        _job.Bundle.Title is { Length: > 0 } title ? $"{title} ({_status.Id[..Math.Min(4, _status.Id.Length)]})" : _status.Id;

    public ShownRun Shown => new(_status.Id, Name, RunView.StatusOf(_status.Phase, Shortfall), _status.UnitsDone);

    /// <summary>The start of each file's digest, by which two jobs' files can be told apart.</summary>
    public Dictionary<string, string> FileDigests =>
        field ??= _job.Bundle.Files.ToDictionary(file => file.Key, file => Convert.ToHexStringLower(SHA256.HashData(file.Value))[..8]);

    public SteerableArray? Steerable => field ??= Design?.Explorable();

    private double? Hertz => IsStudy ? null : (double?)_job.Values["frequency"];

    /// <summary>The run of a study that has this number, or without a number this run itself.</summary>
    public ViewedRun At(int? point) =>
        point is not { } index ? this
        : _points.ElementAtOrDefault(index) is { } run && _job.Study is { } study && study.Points[index] is { Job: { } job } row
            ? new(job, run, _status, study.Keys.Zip(row.Values, (key, value) => $"{key} {value}"))
        : throw new BadInputException($"there is no run {index} of a study here, or its job is impossible");

    public View Show()
    {
        string?[] notes =
        [
            _single?.Shortfall is { } miss ? $"{(Shortfall is null ? "So far, no" : "No")} design meets the job: {miss}." : null,
            .. Design?.Remarks ?? [],
            _single?.Design?.Assumptions,
            .. _job.Notes,
            RunFile.Warning(_status.Log),
        ];
        var figures = (Design?.Figures() ?? []).Take(_status.Phase == RunPhase.Running ? LiveCharts : int.MaxValue);
        string[] tables = _single is null ? [FileNames.Study] : [.. _single.Tables().Keys];
        return View.Of(Design, notes.OfType<string>().Distinct(), [_single?.Progress, .. figures]) with
        {
            Files = Design is null ? [FileNames.Run] : [.. tables, FileNames.Report, FileNames.Result, FileNames.Run],
            Arrays = [.. FileNames.Arrays.Intersect(tables)],
            Hertz = Hertz,
            Sliders = Steerable is { } array ? Explorer.SlidersOf(array, Hertz) : null,
            Runs = [Shown],
            IsStudy = IsStudy,
            Point = _varied is null ? null : new(_varied, _job.Bundle.PlainYaml()),
        };
    }

    public ExportedFile Export(ExportRequest request)
    {
        static UserFile File(string name, string text) => new(name, Encoding.UTF8.GetBytes(text));
        var tables = _single?.Tables() ?? [];
        var result = File(FileNames.Result, Json.Object(new { Job = _job.Values, Design = Design?.Details }).ToJsonString());
        return request.Write(_status.Id, FileNames.Arrays.Where(tables.ContainsKey).Select(name => File(name, tables[name])), result);
    }
}
