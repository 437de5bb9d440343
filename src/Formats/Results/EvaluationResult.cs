using ClusterOpt.Formats.Geometry;
using ClusterOpt.Formats.Jobs;
using ClusterOpt.Formats.Reports;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Results;

/// <summary>What the user has said about the beam.</summary>
internal sealed record BeamOptions(
    (double Theta, double Phi)? Steer = null,
    double? MainlobeRadius = null,
    double? MaxScan = null,
    ServiceFile? Service = null
)
{
    public Symmetric2? Mainlobe => MainlobeRadius is { } radius ? SidelobeRegion.Disc(radius) : null;

    /// <summary>How to read a file and where its beam is, from settings and a service that must not contradict each other.</summary>
    public static (GeometryOptions Options, BeamOptions Beam) Of(
        GeometrySettings settings,
        ServiceFile? keys,
        string? mainlobe,
        string? scan
    )
    {
        var (hertz, speed) = (settings.Hertz, settings.Speed);
        if (speed is not null && (hertz ?? keys?.Hertz) is null)
            throw new BadInputException("--wave-speed has no effect without a frequency; add --frequency, or leave it out");
        if (keys is not null && (settings.Steer ?? scan) is not null)
            throw new BadInputException("--service says where the beam is steered; leave out --steer and --max-scan");
        if (Math.Abs((hertz / keys?.Hertz ?? 1) - 1) > 1e-9 || Math.Abs((speed / (keys?.Hertz * keys?.Wavelength) ?? 1) - 1) > 1e-9)
            throw new BadInputException("the file of --service has another frequency or speed; leave out --frequency and --wave-speed");
        var radius = GeometrySettings.Number("--mainlobe-radius", mainlobe, 1e-9, 1);
        return (
            settings.Options with
            {
                Wavelength = keys?.Wavelength ?? settings.Options.Wavelength,
            },
            new(settings.Angles, radius, GeometrySettings.Number("--max-scan", scan, 0, 90, "deg"), keys)
        );
    }
}

/// <summary>The figures of an array from a file, as a table, as JSON and as a report.</summary>
internal sealed class EvaluationResult
{
    private const string SetAside =
        "The run beside the file has another scale or steering, so its band, scan and element were set aside; "
        + "for those, add --service JOB.";

    private readonly string _name;
    private readonly Presentation _design;

    /// <param name="file">The geometry.</param>
    /// <param name="options">How to read it.</param>
    /// <param name="beam">Where its beam is.</param>
    /// <param name="beside">The run's files beside it, if there are any.</param>
    public EvaluationResult(UserFile file, GeometryOptions options, BeamOptions beam, RunFiles? beside = null)
    {
        var geometry = GeometryFile.Read(file, options);
        var notes = geometry.Notes.ToList();
        _name = Path.GetFileName(file.Name);
        var run = beam is { Service: null, Steer: null, MaxScan: null } ? RunBeside.Read(beside, geometry.Points) : null;
        if (run is null && beam.Service is null && beside is not null && FileNames.All.Contains(_name))
            notes.Add(SetAside);
        if (run is { LacksFiles: true, Region: null })
            throw file.Error("the run beside it has elements whose files are not here; for its figures, add --service JOB");
        if (run is not null)
        {
            notes.Add(
                run.LacksFiles
                    ? "These figures are for isotropic elements at broadside; for those of the run beside the file, add --service JOB."
                    : "The sidelobe region is that of the run whose result.json lies beside the file"
                        + (beam.MainlobeRadius is null ? "." : ", but for the main lobe.")
            );
        }
        if (geometry.IsInWavelengths && options.Wavelength is not null && beam.Service is null)
            notes.Add("The positions are in wavelengths, so the frequency changes no figure.");
        var region = run is { LacksFiles: true, Region: { } own } ? own with { Reach = Reach.Disc(1) } : run?.Region;
        region = region is null ? null : region with { Mainlobe = beam.Mainlobe ?? region.Mainlobe };
        if (geometry.Channels is not null && beam is not { Steer: null, MaxScan: null })
            throw file.Error("its elements share channels, which --steer and --max-scan do not model; give scan in --service");
        var service = beam.Service ?? run?.Service ?? (geometry.Channels is null ? null : ServiceFile.Empty());
        _design = service is null
            ? PlainEvaluation.Of(file, geometry, beam, region, notes)
            : ServiceEvaluation.Of(geometry, service, beam, region?.Mainlobe, notes).WithCouplingEstimate(service.IsRadio);
        if (run?.Look is { } look && beam.MainlobeRadius is null)
            SetLevel(_design.Metrics, look.PeakDb(geometry.Array.Layout));
        var coarray = geometry.Array.Heights is null ? Coarray.Of(geometry.Array.Layout) : null;
        var sources = service?.FindSources(coarray);
        _design = coarray is null ? _design : _design.With(coarray, sources);
        _design = _design.In(options.Wavelength ?? service?.Wavelength);
        Notes = [.. notes];
        Warnings =
            (double?)_design.Metrics["peak_sidelobe_db"] is > 0.01 and var above && _design.Warnings.Length == 0
                ?
                [
                    .. geometry.Warnings,
                    $"a lobe stands {Headline.Number(above)} dB above the beam; check the weights, the steering and the element",
                ]
                : [.. geometry.Warnings, .. _design.Warnings];
    }

    /// <summary>A radar's board, from its transmitters and its receivers.</summary>
    public EvaluationResult(UserFile transmit, UserFile receive, GeometryOptions options, BeamOptions beam, RunFiles? beside = null)
    {
        if (beam.Steer is not null || beam.MaxScan is not null)
            throw new BadInputException(
                "a radar is judged over its field of view; give that in --service, and leave out --steer and --max-scan"
            );
        var (notes, warnings) = (new List<string>(), new List<string>());
        Direction[] Side(UserFile file)
        {
            var geometry = GeometryFile.Read(file, options);
            if (geometry.Points.Max(point => point.W) - geometry.Points.Min(point => point.W) > 1e-3)
                throw file.Error(
                    "a radar's antennas must lie in the x-y plane; name the two columns of the board as x and y with --columns"
                );
            if (geometry.Array.Layout.Weights.Distinct().Skip(1).Any())
                warnings.Add($"the weights in {Path.GetFileName(file.Name)} are not used; every channel counts the same");
            notes.Add(geometry.Notes[0]);
            warnings.AddRange(geometry.Warnings);
            return geometry.Points;
        }
        _name = string.Join(" and ", new[] { transmit, receive }.Select(file => Path.GetFileName(file.Name)).Distinct());
        Direction[][] sides = [Side(transmit), Side(receive)];
        var run = beam.Service is null ? RunBeside.Read(beside, sides) : null;
        if (run?.Service is not null)
            notes.Add("The service is that of the run whose result.json lies beside the files.");
        else if (beam.Service is null && beside is not null && FileNames.All.Contains(Path.GetFileName(transmit.Name)))
            notes.Add(SetAside);
        var service = beam.Service ?? run?.Service ?? ServiceFile.Empty();
        var design = service.Measure(new ArrayGeometry(sides[0]).InPlane, new ArrayGeometry(sides[1]).InPlane, beam.MainlobeRadius);
        var wavelength = options.Wavelength ?? service.Wavelength;
        _design = new MimoPresenter(design, null, service.Hertz, wavelength).Present().In(wavelength);
        Notes = [.. notes, .. service.Notes, .. _design.Notes];
        Warnings = [.. warnings, .. _design.Warnings, .. new[] { _design.Shortfall }.OfType<string>()];
    }

    /// <summary>Of one array, or of a radar in two files or in its one for PCB tools.</summary>
    public static EvaluationResult Of(UserFile file, UserFile? second, GeometryOptions options, BeamOptions beam, RunFiles? beside) =>
        second is not null ? new(file, second, options, beam, beside)
        : RadarBoardFile.Sides(file) is var (transmit, receive) ? new(transmit, receive, options, beam, beside)
        : new(file, options, beam, beside);

    public Presentation Design => _design;
    public string[] Notes { get; }
    public string[] Warnings { get; }

    public string Table => $"{string.Concat(Notes.Select(note => note + "\n"))}{_design.Table()}{_design.Assumptions}\n";

    public string Document =>
        Json.Format(
            Json.Object(
                new
                {
                    ResultFiles.Format,
                    Kind = "evaluation",
                    _design.Metrics,
                    Notes,
                    _design.Assumptions,
                    Warnings,
                },
                _design.Requirements.Length == 0 ? null : new { Compliance = _design.Requirements },
                _design.Details.Any(detail => detail.Key is "mask_levels_db" or "doa_angles_deg") ? new { Design = _design.Details } : null
            )
        );

    public string Report =>
        HtmlReport.Render(
            _name,
            "evaluated by ClusterOpt",
            _design,
            [.. Warnings.Select(warning => $"Warning: {warning}."), .. Notes, _design.Assumptions],
            null,
            null
        );

    /// <summary>For a line whose level was found over another region than its other figures.</summary>
    private static void SetLevel(JsonObject metrics, double levelDb)
    {
        (metrics["peak_sidelobe_db"], metrics["u_cut_sidelobe_db"]) = (levelDb, levelDb);
        foreach (var name in (string[])["peak_sidelobe_u", "peak_sidelobe_v", "usable_scan_deg", "usable_bandwidth_percent"])
            metrics[name] = null;
    }
}
