using ClusterOpt.Formats.Geometry;
using ClusterOpt.Formats.Jobs;
using ClusterOpt.Formats.Kinds;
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
}

/// <summary>The figures of an array from a file, as a table, as JSON and as a report.</summary>
internal sealed class EvaluationResult
{
    private const string SetAside =
        "The run beside the file has another scale or steering, so its band, scan and element were set aside; "
        + "for those, add --service JOB.";

    private static readonly Headline[] Headlines =
    [
        new("elements"),
        new("min_spacing"),
        new("beam_theta_deg"),
        new("beam_phi_deg"),
        new("peak_sidelobe_db"),
        new("u_cut_sidelobe_db"),
        new("v_cut_sidelobe_db"),
        new("beamwidth_u_deg"),
        new("beamwidth_v_deg"),
        new("null_width_u_deg"),
        new("null_width_v_deg"),
        new("directivity_dbi"),
        new("taper_efficiency"),
    ];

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
        var service = beam.Service ?? run?.Service;
        _design = service is null
            ? Alone(file, geometry, beam, region, notes)
            : InService(geometry, service, beam, region?.Mainlobe, notes).WithCouplingEstimate(service.IsRadio);
        if (run?.Look is { } look && beam.MainlobeRadius is null)
            SetLevel(_design.Metrics, look.PeakDb(geometry.Array.Layout));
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
        _name = $"{Path.GetFileName(transmit.Name)} and {Path.GetFileName(receive.Name)}";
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
                _design.Details.ContainsKey("mask_levels_db") ? new { Design = _design.Details } : null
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

    public static string[] Describe(OwnPhases own) =>
        own switch
        {
            OwnPhases.SteerThere => ["The file's weights already steer there, so they are used as they are."],
            OwnPhases.Replaced => ["The file's phases make up for its heights at broadside, so the beam was turned from there."],
            OwnPhases.Kept => ["The file has phases of its own, and the steering was added to them."],
            _ => [],
        };

    private static Presentation InService(
        GeometryFile geometry,
        ServiceFile service,
        BeamOptions given,
        Symmetric2? ofRun,
        List<string> notes
    )
    {
        var (array, (layout, surface)) = (geometry.Array, service.Take(geometry));
        object PointingOf(Service inUse) =>
            Pointing(layout == array.Layout ? array.AsGiven(inUse.Beam, Direction.Broadside) : inUse.Beam, null);
        if (service.IsForWeights)
        {
            var (job, weights) = service.MeasureWeights(layout, surface, given.MainlobeRadius);
            var shown = WeightsKind.Present(job, weights, service.Hertz);
            notes.AddRange([.. service.Notes, .. shown.Notes]);
            return shown with
            {
                Metrics = Json.Object(WithoutProof(shown.Metrics), PointingOf(job.Specification.Service)),
                Details = new([.. shown.Details.Where(IsOfMask).Select(Detached)]),
                Headlines = [.. Headlines.UnionBy(shown.Headlines, line => line.Metric)],
            };
        }
        var design = service.Measure(layout, surface, given.Mainlobe ?? ofRun);
        var presenter = new ArrayPresenter(design, service.Hertz);
        notes.AddRange([.. service.Notes, .. presenter.Notes]);
        if (
            design is { Region: not null, Service.Scattering: null }
            && design.Layout != design.Unsteered
            && !layout.IsCophased
            && design.Service.Steer == default
        )
            notes.Add("The file's phases steer the beam; the service's scan takes their place.");
        return presenter.Present(PointingOf(design.Service), []) with
        {
            Headlines = [.. Headlines, .. presenter.Headlines],
            Figures = () =>
                [surface is null ? LayoutCharts.Amplitudes(layout) : SurfaceChart.Of(surface, layout.Weights), .. presenter.Figures()],
        };
    }

    private static bool IsOfMask(KeyValuePair<string, JsonNode?> detail) => detail.Key.StartsWith("mask_", StringComparison.Ordinal);

    private static KeyValuePair<string, JsonNode?> Detached(KeyValuePair<string, JsonNode?> detail) =>
        new(detail.Key, detail.Value?.DeepClone());

    /// <summary>For a line whose level was found over another region than its other figures.</summary>
    private static void SetLevel(JsonObject metrics, double levelDb)
    {
        (metrics["peak_sidelobe_db"], metrics["u_cut_sidelobe_db"]) = (levelDb, levelDb);
        foreach (var name in (string[])["peak_sidelobe_u", "peak_sidelobe_v", "usable_scan_deg", "usable_bandwidth_percent"])
            metrics[name] = null;
    }

    /// <summary>Only a search can give a bound.</summary>
    private static JsonObject WithoutProof(JsonObject metrics)
    {
        metrics.Remove("lower_bound_db");
        metrics.Remove("proved_optimal");
        return metrics;
    }

    private static Presentation Alone(UserFile file, GeometryFile geometry, BeamOptions beam, SidelobeRegion? region, List<string> notes)
    {
        var array = geometry.Array;
        if (geometry.Normals is not null)
            notes.Add("The normals change nothing for isotropic elements; for elements that face them, give an element in --service.");
        Direction? towards = beam.Steer is var (theta, phi) ? array.Towards(theta, phi) : null;
        if (towards is null && array.Heights is not null && !geometry.HasPhases)
        {
            towards = Direction.Broadside;
            notes.Add("The file has no phases and the elements have heights, so they were phased to broadside.");
        }
        if (towards is { } direction)
        {
            if (direction.W < 0 && array.Shape != ArrayShape.Volume)
                throw file.Error("a flat array is judged over its front hemisphere; give --steer a theta of at most 90");
            var (weights, own) = Steering.To(direction, array.InSpace, array.Layout.Weights);
            notes.AddRange(Describe(own));
            array = array with { Layout = new Layout(array.Layout.Positions, weights) };
        }
        if (beam.MaxScan > 0 && array.Heights is not null)
            throw file.Error("--max-scan applies to lines and planes, and these elements have heights; use --steer");
        var found = region is null
            ? Evaluation.Of(array, towards, beam.Mainlobe, 1 + Scalars.SinDegrees(beam.MaxScan ?? 0))
            : Evaluation.Of(array, Direction.FromSines(region.Beam), region.Mainlobe, region.Radius);
        if (found.ViewAngle is { } angle)
        {
            notes.Add(
                $"The aperture is {Headline.Number(Math.Round(array.Extent))} wavelengths across, "
                    + "so the field of view was narrowed: sidelobes were searched "
                    + $"only within {Headline.Number(angle)}° of the beam"
                    + (
                        towards is null && !array.Layout.IsCophased
                            ? ", and the beam only near broadside; use --steer if it is elsewhere."
                            : "."
                    )
            );
        }
        if (found.Region.Twin is not null)
            notes.Add(
                "This is a difference beam. Its two lobes count as the main lobe, and the widths and the direction are those of one."
            );
        if (array is { Shape: ArrayShape.Line, IsTurned: true })
            notes.Add("The line is taken as the u axis.");
        notes.Add(Frame(array));
        var near = beam.Steer is var (fromZ, fromX) ? Direction.FromDegrees(fromZ, fromX) : Direction.Broadside;
        return Describe(array, found, array.AsGiven(found.Beam, near));
    }

    private static string Frame(SpatialArray array) =>
        array is { IsTurned: true, Shape: not ArrayShape.Line }
            ? "Angles, given and reported, are in the plane's own axes: θ from its normal, and φ from its direction nearest to +x."
            : "Angles, given and reported, are in the file's axes: θ from +z, and φ from +x towards +y.";

    private static object Pointing(Direction beam, double? viewAngle) =>
        new
        {
            BeamThetaDeg = Math.Round(beam.ThetaDegrees, 6),
            BeamPhiDeg = Math.Round(beam.PhiDegrees, 6),
            FieldOfViewDeg = viewAngle,
        };

    private static Presentation Describe(SpatialArray array, Evaluation found, Direction beam)
    {
        var centre = array.Layout.Bounds.Centre;
        var view = found.FieldOfView is < 0.9 and { } radius
            ? Box.Centred(found.Beam.Sines, new Point(2 * radius, 2 * radius))
            : (Box?)null;
        return new Presentation(Json.Object(found.Metrics, Pointing(beam, found.ViewAngle)), [])
        {
            Headlines = [.. Headlines, new("usable_scan_deg"), new("usable_bandwidth_percent"), new("field_of_view_deg")],
            Figures = () =>
                [
                    array.Shape == ArrayShape.Volume
                        ? SurfaceChart.Of(new(array.InSpace), array.Layout.Weights)
                        : LayoutCharts.Amplitudes(array.Layout),
                    .. ArrayFigures.Pattern(
                        new Layout([.. array.Layout.Positions.Select(p => p - centre)], array.Layout.Weights),
                        found.Region,
                        found.Metrics,
                        array.Heights,
                        view,
                        behind: found.Beam.W < 0
                    ),
                ],
        };
    }
}
