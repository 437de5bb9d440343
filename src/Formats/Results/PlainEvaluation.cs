using ClusterOpt.Formats.Geometry;
using ClusterOpt.Formats.Reports;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Results;

/// <summary>An array from a file on its own: isotropic elements, one frequency, and one beam.</summary>
internal static class PlainEvaluation
{
    public static readonly Headline[] Headlines =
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

    public static Presentation Of(UserFile file, GeometryFile geometry, BeamOptions beam, SidelobeRegion? region, List<string> notes)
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

    public static string[] Describe(OwnPhases own) =>
        own switch
        {
            OwnPhases.SteerThere => ["The file's weights already steer there, so they are used as they are."],
            OwnPhases.Replaced => ["The file's phases make up for its heights at broadside, so the beam was turned from there."],
            OwnPhases.Kept => ["The file has phases of its own, and the steering was added to them."],
            _ => [],
        };

    private static string Frame(SpatialArray array) =>
        array is { IsTurned: true, Shape: not ArrayShape.Line }
            ? "Angles, given and reported, are in the plane's own axes: θ from its normal, and φ from its direction nearest to +x."
            : "Angles, given and reported, are in the file's axes: θ from +z, and φ from +x towards +y.";

    public static object Pointing(Direction beam, double? viewAngle) =>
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
            GivenArray = () => SteerableArray.Of(array, found),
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
