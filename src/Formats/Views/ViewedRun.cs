using System.Text;
using ClusterOpt.Formats.Exports;
using ClusterOpt.Formats.Geometry;
using ClusterOpt.Formats.Jobs;
using ClusterOpt.Formats.Reports;
using ClusterOpt.Formats.Results;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Views;

/// <summary>A run at one checkpoint, measured once for all the ways in which the page shows it.</summary>
internal sealed class ViewedRun
{
    /// <summary>While a run goes on, only the layout and the pattern are drawn, since pictures take its processor time.</summary>
    private const int LiveCharts = 2;

    private readonly Job _job;
    private readonly RunStatus _status;
    private readonly MeasuredRun? _single;
    private readonly Presentation? _design;

    public ViewedRun(JobBundle job, Checkpoint? checkpoint, RunStatus status)
    {
        (_job, _status) = (Job.Open(job), status);
        _single = _job.Study is null ? new MeasuredRun(_job, checkpoint, status) : null;
        _design = _job.Study is { } study ? StudyFiles.Present(study, checkpoint, status) : _single?.Design;
    }

    private string Name =>
        _job.Bundle.Title is { Length: > 0 } title ? $"{title} ({_status.Id[..Math.Min(4, _status.Id.Length)]})" : _status.Id;

    private double? Hertz => _job.Study is null ? (double?)_job.Values["frequency"] : null;

    private Dictionary<string, string> Tables =>
        _design?.Elements is { } layout
            ? new(_design.Tables) { [FileNames.Elements] = Csv.Elements(layout, _job.Wavelength, _design.Surface) }
            : _design?.Tables ?? [];

    /// <summary>The figures of several runs in one table, their cuts overlaid, and any studies' trade-offs.</summary>
    public static View Compare(ViewedRun[] runs)
    {
        var columns = Array.ConvertAll(runs, run =>
            (run._design?.Rows() ?? []).DistinctBy(row => row.Label).ToDictionary(row => row.Label, row => row.Value)
        );
        (string, Func<double, double>, double)[] arrays =
        [
            .. runs.SelectMany(run =>
                run._design?.Steerable is { } array
                    ? [(run.Name, CutOf(array), array.Unsteered.Bounds.Size.X)]
                    : ((string, Func<double, double>, double)[])[]
            ),
        ];
        var studies = runs.Where(run => run._job.Study is not null)
            .SelectMany(run =>
                run._design?.Figures().Take(1).Select(figure => figure with { Title = $"{run.Name}: {figure.Title}" }) ?? []
            );
        return View.Of(null, [], [arrays.Length > 0 ? ArrayFigures.Compared("Cuts", arrays) : null, .. studies]) with
        {
            Table =
            [
                ["figure", .. runs.Select(run => run.Name)],
                ["state", .. runs.Select(run => run._status.Phase.ToString().ToLowerInvariant())],
                .. columns
                    .SelectMany(column => column.Keys)
                    .Distinct()
                    .Select(label => (string[])[label, .. columns.Select(column => column.GetValueOrDefault(label, ""))]),
            ],
        };
    }

    public View Show()
    {
        string?[] notes =
        [
            _single?.Shortfall is { } miss ? $"No design meets the job: {miss}." : null,
            .. _design?.Remarks ?? [],
            _single?.Design?.Assumptions,
            RunFile.Warning(_status.Log),
        ];
        var figures = (_design?.Figures() ?? []).Take(_status.Phase == RunPhase.Running ? LiveCharts : int.MaxValue);
        return View.Of(_design, notes.OfType<string>(), [_single?.Progress, .. figures]) with
        {
            Files = _design is null
                ? [FileNames.Run]
                : [.. _single is null ? [FileNames.Study] : Tables.Keys.ToArray(), FileNames.Report, FileNames.Result, FileNames.Run],
            Sliders = _design?.Steerable is { } array ? Explorer.SlidersOf(array, Hertz) : null,
        };
    }

    public Exploration Explore(double azimuth, double elevation, double frequency) =>
        Explorer.Draw(
            _design?.Steerable ?? throw new BadInputException("this run has no single array to steer, or not yet"),
            new Bearing(azimuth, elevation),
            frequency
        );

    /// <summary>
    /// The level against the offset from the beam along u: the array factor's, or where there is none, the whole field's.
    /// </summary>
    private static Func<double, double> CutOf(ArrayDesign array)
    {
        if (array.Driven?.In(array.Specification.Nominal) is not { } pattern)
            return ArrayFigures.Cut(array.Unsteered.Steered((array.Region?.Beam ?? default) * -1), default);
        var (beam, across) = (pattern.Case.Steering, pattern.Case.Steering.Tangents().First);
        return u => Scalars.PowerDb(pattern.Level(beam.Towards(across, Math.Asin(u))));
    }

    /// <summary>One of the run's arrays, or all.</summary>
    public (string Name, string Text) Export(string format, string? only, GeometrySettings settings, string? dipoleLength)
    {
        static UserFile File(string name, string text) => new(name, Encoding.UTF8.GetBytes(text));
        var (to, tables) = (ExportFormat.Named(format), Tables);
        UserFile[] files =
        [
            .. FileNames.Arrays.Where(name => tables.ContainsKey(name) && (only ?? name) == name).Select(name => File(name, tables[name])),
        ];
        if (files.Length == 0)
            throw new BadInputException("this run has no such array to export, or not yet");
        var options = new ExportOptions(
            settings.Options,
            settings.Hertz,
            settings.Angles,
            GeometrySettings.Number("--dipole-length", dipoleLength, 0.02, 2)
        );
        var result = File(FileNames.Result, Json.Object(new { Job = _job.Values }).ToJsonString());
        return (
            $"{_status.Id}-{to.Name}{to.Extension}",
            to.Write(ExportedArray.Read(files, result, options with { MayScale = to.Name == "nec" }))
        );
    }
}
