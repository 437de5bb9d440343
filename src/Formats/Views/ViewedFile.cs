using System.Text;
using ClusterOpt.Formats.Geometry;
using ClusterOpt.Formats.Jobs;
using ClusterOpt.Formats.Keys;
using ClusterOpt.Formats.Results;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Views;

/// <summary>A geometry file that was dropped on the page, and what the user says of it.</summary>
internal sealed record Upload(string Name, byte[] File, GeometrySettings? Settings = null)
{
    /// <summary>A radar's receivers. The first file then holds its transmitters.</summary>
    public Upload? Receive { get; init; }

    /// <summary>The text of a job, or of its service keys alone.</summary>
    public string? Service { get; init; }

    /// <summary>The files that it names.</summary>
    public IReadOnlyDictionary<string, byte[]>? Files { get; init; }
}

/// <summary>An uploaded array, measured once for its figures, its sliders and its exports.</summary>
internal sealed class ViewedFile
{
    private readonly UserFile[] _arrays;
    private readonly GeometrySettings _settings;
    private readonly ServiceFile? _service;
    private readonly EvaluationResult _result;

    public ViewedFile(Upload upload)
    {
        var (first, second) = (Read(upload), upload.Receive is { } receive ? Read(receive) : null);
        _settings = upload.Settings ?? new();
        if (!string.IsNullOrWhiteSpace(upload.Service))
            _service = new(
                Within(Job.LargestJob, "job", Encoding.UTF8.GetBytes(upload.Service)),
                JobFolder.Of(upload.Files),
                _settings.Waves
            );
        var (options, beam) = BeamOptions.Of(_settings, _service, null, null);
        _result = EvaluationResult.Of(first, second, options, beam, null);
        var sides = second is null ? RadarBoardFile.Sides(first) : (first, second);
        _arrays = sides is var (transmitters, receivers)
            ? [transmitters with { Name = FileNames.Transmit }, receivers with { Name = FileNames.Receive }]
            : [first];
        Steerable = _result.Design.Explorable();
    }

    public SteerableArray? Steerable { get; }

    private double? Hertz => _service?.Hertz ?? _settings.Hertz;

    public View Show() =>
        View.Of(
            _result.Design,
            [.. _result.Warnings.Select(warning => $"Warning: {warning}."), .. _result.Notes, _result.Design.Assumptions],
            _result.Design.Figures()
        ) with
        {
            Arrays = Array.ConvertAll(_arrays, file => file.Name),
            Hertz = Hertz,
            Sliders = Steerable is null ? null : Explorer.SlidersOf(Steerable, Hertz),
        };

    /// <summary>The file is read as it was for its figures. The export may add a steering, and a frequency if there is none.</summary>
    public ExportedFile Export(ExportRequest request)
    {
        static string? Text(double? value) => value is { } number ? NumberText.Of(number) : null;
        var settings = _settings with
        {
            Frequency = Text(Hertz) ?? request.Settings.Frequency,
            WaveSpeed = Text(_service?.Hertz * _service?.Wavelength) ?? _settings.WaveSpeed ?? request.Settings.WaveSpeed,
            Steer = request.Settings.Steer,
        };
        return (request with { Settings = settings }).Write(Path.GetFileNameWithoutExtension(_arrays[0].Name), _arrays, null);
    }

    private static UserFile Read(Upload upload) =>
        upload is { Name: not null, File: not null }
            ? Within(Job.LargestFile, Path.GetFileName(upload.Name), upload.File)
            : throw new BadInputException("the body needs a name and a file");

    private static UserFile Within(int limit, string name, byte[] bytes) =>
        bytes.Length <= limit ? new UserFile(name, bytes) : throw UserFile.TooLarge(name, limit);
}
