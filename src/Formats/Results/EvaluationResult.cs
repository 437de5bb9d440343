using System.Text.Json;
using ClusterOpt.Formats.Geometry;
using ClusterOpt.Formats.Reports;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Results;

/// <summary>What the user has said about the beam.</summary>
internal sealed record BeamOptions((double Theta, double Phi)? Steer = null, double? MainlobeRadius = null, double? MaxScan = null);

/// <summary>The figures of an array from a file, as a table, as JSON and as a report.</summary>
internal sealed class EvaluationResult
{
    /// <summary>Weights that reach this share of full coherence in a direction already steer there.</summary>
    private const double Coherent = 0.9;

    private readonly string _name;
    private readonly Design _design;

    /// <param name="file">The geometry.</param>
    /// <param name="options">How to read it.</param>
    /// <param name="beam">Where its beam is.</param>
    /// <param name="runResult">The result.json beside the file, if there is one.</param>
    public EvaluationResult(UserFile file, GeometryOptions options, BeamOptions beam, UserFile? runResult = null)
    {
        var geometry = GeometryFile.Read(file, options);
        var (array, notes) = (geometry.Array, geometry.Notes.ToList());
        (_name, Warnings) = (Path.GetFileName(file.Name), geometry.Warnings);
        Direction? towards = beam.Steer is var (theta, phi) ? array.Towards(theta, phi) : null;
        if (towards is { } direction)
        {
            if (direction.W < 0 && array.Shape != ArrayShape.Volume)
                throw file.Error("a flat array is judged over its front hemisphere; give --steer a theta of at most 90");
            var steered = array.Steered(direction);
            var already =
                new Pattern(array.Layout, array.Heights).Field(direction.U, direction.V, direction.W).Magnitude
                >= Coherent * array.Layout.Weights.Sum(Complex.Abs);
            if (already && !array.Layout.IsCophased)
                notes.Add("The file's weights already steer there, so they are used as they are.");
            else
                array = steered;
        }
        var region = beam == new BeamOptions() ? RegionOfRun(runResult, array.Layout) : null;
        if (region is not null)
            notes.Add("The sidelobe region is that of the run whose result.json lies beside the file.");
        if (beam.MaxScan > 0 && array.Heights is not null)
            throw file.Error("--max-scan applies to lines and planes, and these elements have heights; use --steer");
        var found = region is null
            ? Evaluation.Of(
                array,
                towards,
                beam.MainlobeRadius is { } radius ? SidelobeRegion.Disc(radius) : null,
                SidelobeRegion.ScanRadius(beam.MaxScan ?? 0)
            )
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
        Notes = [.. notes];
        _design = Describe(array, found);
    }

    public string[] Notes { get; }
    public string[] Warnings { get; }

    public string Table => $"{string.Concat(Notes.Select(note => note + "\n"))}{_design.Table()}";

    public string Document =>
        Json.Format(
            Json.Object(
                new
                {
                    ResultFiles.Format,
                    Kind = "evaluation",
                    _design.Metrics,
                    Notes,
                    Warnings,
                }
            )
        );

    public string Report =>
        HtmlReport.Render(
            _name,
            "evaluated by ClusterOpt",
            _design,
            [.. Warnings.Select(warning => $"Warning: {warning}."), .. Notes],
            null,
            null
        );

    private static Design Describe(SpatialArray array, Evaluation found)
    {
        var centre = array.Layout.Bounds.Centre;
        var view = found.FieldOfView is < 0.9 and { } radius
            ? Box.Centred(found.Beam.Sines, new Point(2 * radius, 2 * radius))
            : (Box?)null;
        return new Design(
            Json.Object(
                found.Metrics,
                new
                {
                    BeamThetaDeg = Math.Round(found.Beam.ThetaDegrees, 6),
                    BeamPhiDeg = Math.Round(found.Beam.PhiDegrees, 6),
                    FieldOfViewDeg = found.ViewAngle,
                }
            ),
            []
        )
        {
            Headlines =
            [
                .. (
                    (string[])
                        [
                            "elements",
                            "min_spacing",
                            "beam_theta_deg",
                            "beam_phi_deg",
                            "peak_sidelobe_db",
                            "u_cut_sidelobe_db",
                            "v_cut_sidelobe_db",
                            "beamwidth_u_deg",
                            "beamwidth_v_deg",
                            "null_width_u_deg",
                            "null_width_v_deg",
                            "directivity_dbi",
                            "taper_efficiency",
                            "usable_scan_deg",
                            "field_of_view_deg",
                        ]
                ).Select(metric => new Headline(metric)),
            ],
            Figures = () =>
                [
                    ArrayFigures.Layout(array.Layout),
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

    /// <summary>A run's figures hold over its job's region. It applies if the result describes these very elements.</summary>
    private static SidelobeRegion? RegionOfRun(UserFile? result, Layout layout)
    {
        try
        {
            var root = result is null ? null : JsonNode.Parse(result.Bytes);
            if (
                root?["sidelobe_region"] is not { } region
                || (int?)root["metrics"]?["elements"] != layout.Count
                || !(Math.Abs((Spacing.Smallest(layout.Positions) / (double?)root["metrics"]?["min_spacing"] ?? 0) - 1) < 1e-9)
            )
            {
                return null;
            }
            return new SidelobeRegion(
                Math.Clamp((double?)region["radius"] ?? 1, 1, 2),
                region["mainlobe"].Deserialize<double[]>() is [> 0 and var xx, var xy, > 0 and var yy] && xx * yy > xy * xy
                    ? new Symmetric2(xx, xy, yy)
                    : null,
                region["beam"].Deserialize<double[]>() is [>= -1 and <= 1 and var u, >= -1 and <= 1 and var v] ? new Point(u, v) : default
            );
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or FormatException or ArgumentException)
        {
            return null;
        }
    }
}
