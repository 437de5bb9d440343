using System.Text.Json.Nodes;
using ClusterOpt.Formats.Geometry;
using ClusterOpt.Formats.Jobs;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Tests.Formats;

/// <summary>Jobs and files whose figures would be wrong, or true and of no use, unless the result says more.</summary>
public sealed class MisleadingJobTests
{
    [Fact]
    public void A_files_metres_hold_at_any_frequency_and_speed()
    {
        Assert.Equal(2.543, Evaluations.Of(PathOf("camera.csv"), new(Wavelength: 343 / 8e3)).Metric("beamwidth_u_deg"), 1e-3);
        var cold = Evaluations.Of(PathOf("camera.csv"), service: ServiceFile.Load(PathOf("cold.yaml")));
        Assert.Equal(-2.03, cold.Metric("peak_sidelobe_db"), 0.01);
    }

    [Fact]
    public void A_level_that_jumps_past_the_band_or_the_scan_is_named_with_its_key()
    {
        // Sixteen elements 0.6 apart have a grating lobe at k = 1.667, whose flank each job just keeps out of view.
        const string Line = "kind: weights\narray: {grid: 16, spacing: 0.6}\nmainlobe_radius: 0.16\nfrequency: 1 GHz\n";
        Assert.Matches("jumps to .* more of scan.*widen scan", Warnings(Jobs.Solve(Line + "scan: 30")));
        Assert.Matches("jumps to .* above the band.*widen band", Warnings(Jobs.Solve(Line + "band: [1 GHz, 1.5 GHz]")));
        Assert.Equal("", Warnings(Jobs.Solve(Line + "scan: 10\nband: [1 GHz, 1.1 GHz]\nmin_efficiency: 1")));
    }

    [Fact]
    public void A_grating_lobe_is_foretold_and_has_no_margins()
    {
        Assert.Contains(Load("grating").Notes, note => note.Contains("grating lobe of 0 dB"));
        var result = Jobs.SolveFault("jobs/grating");
        Assert.Contains("second beam", Warnings(result));
        Assert.Null(result["metrics"]["usable_scan_deg"]);
    }

    [Theory]
    [InlineData("{grid: [6, 6], spacing: 0.7, lattice: triangular}", 40, false)]
    [InlineData("{grid: [6, 6], spacing: 0.7, lattice: triangular}", 41, true)]
    [InlineData("{grid: [1, 8], spacing: 0.7}", 25, false)]
    [InlineData("{grid: [1, 8], spacing: 0.7}", 26, true)]
    [InlineData("{positions: [0, 0.7, 1.5, 2.1, 2.9]}", 60, false)]
    public void Grating_lobes_enter_where_the_lattice_says(string sites, int scan, bool enters) =>
        Assert.Equal(
            enters,
            Jobs.Parse($"{{kind: thinning, sites: {sites}, elements: 4, scan: {scan}}}").Notes.Any(n => n.Contains("grating"))
        );

    [Fact]
    public void Errors_fill_a_null_and_a_runs_file_gives_its_figures()
    {
        var run = Jobs.Run(Load("failed"));
        var (result, again) = (JsonNode.Parse(run.Files[FileNames.Result]), Evaluations.Of(run));
        Assert.Equal(-32.8, (double)result["design"]["mask_levels_with_errors_db"][0], 0.5);
        Assert.Contains("errors lift row 0", run.Summary);
        Assert.Equal(-25.31, again.Metric("peak_sidelobe_db"), 0.01);
        Assert.Equal(20.03, again.Metric("directivity_dbi"), 0.01);
        Assert.Null(result["metrics"]["beamwidth_v_deg"]);
    }

    [Fact]
    public void A_beam_that_its_element_pulls_aside_says_where_it_peaks()
    {
        var result = Jobs.SolveFault("jobs/pointing");
        Assert.Equal(48.05, result.Metric("beam_peak_azimuth_deg"), 0.2);
        Assert.Equal(3.2, result.Metric("beam_peak_db"), 0.1);
        Assert.Contains("the beam peaks at azimuth 48", Warnings(result));
    }

    [Fact]
    public void Phases_are_truly_rounded()
    {
        var service = ServiceFile.Load(PathOf("../elements/phase-bits.yaml"));
        var result = Evaluations.Of(PathOf("../elements/phase-bits.csv"), service: service);
        Assert.Equal(-16.6, result.Metric("sidelobe_with_errors_db"), 0.1);
        Assert.Equal(-14.0, result.Metric("sidelobe_with_errors_worst_db"), 0.3);
    }

    [Fact]
    public void A_radar_of_one_row_misses_a_view_with_elevation()
    {
        var run = Jobs.Run(Load("mimo-collapse"));
        var result = JsonNode.Parse(run.Files[FileNames.Result]);
        Assert.Contains("cannot resolve the view's elevation", run.Shortfall);
        Assert.Equal(result.Metric("worst_ambiguity_db"), Evaluations.Of(run).Metric("worst_ambiguity_db"), 1e-3);
        Assert.Null(result["metrics"]["doa_threshold_db"]);
    }

    [Fact]
    public void Footprints_that_fill_their_aperture_are_placed()
    {
        var result = Jobs.SolveFault("jobs/exact-fit");
        Assert.Equal("done", (string)result["status"]);
        Assert.Equal([-0.5, 0.5], result["design"]["receive"].Points().Select(p => Math.Round(p.X, 6)).Order());
    }

    [Fact]
    public void A_planar_mask_gets_a_bound_that_its_level_nears()
    {
        var result = Jobs.SolveFault("jobs/mask-no-bound");
        Assert.Equal("done", (string)result["status"]);
        Assert.InRange(result.Metric("peak_sidelobe_db") - result.Metric("lower_bound_db"), 0, 0.3);
    }

    [Fact]
    public void An_arc_is_no_flat_panel() => Assert.NotNull(Jobs.SolveFault("jobs/arc")["design"]["heights"]);

    [Fact]
    public void A_column_is_the_line_along_x_turned()
    {
        var line = Jobs.Solve("{kind: weights, array: {grid: 8, spacing: 0.7}, steer: -6, mask: [{azimuth: [6, 25], max: -25}]}");
        var column = Jobs.SolveFault("jobs/column");
        Assert.Equal(line.Metric("peak_sidelobe_db"), column.Metric("peak_sidelobe_db"), 0.03);
        Assert.Equal(line.Metric("beamwidth_u_deg"), column.Metric("beamwidth_v_deg"), 0.03);
    }

    [Fact]
    public void A_column_of_lopsided_elements_is_solved_over_its_whole_view()
    {
        var rows =
            from azimuth in Scalars.Spaced(-180, 170, 36)
            from elevation in Scalars.Spaced(-90, 90, 19)
            let q = new Bearing(azimuth, elevation).Direction
            select $"{azimuth},{elevation},{Math.Exp(2 * q.Dot(new Bearing(20, -12).Direction))}\n";
        var files = new Dictionary<string, byte[]>
        {
            ["e.csv"] = System.Text.Encoding.UTF8.GetBytes($"az,el,field\n{string.Concat(rows)}"),
        };
        var result = Jobs.Solve("{kind: weights, array: {grid: [1, 10]}, steer: {elevation: -6}, element: {file: e.csv}}", files);
        Assert.Equal(result.Metric("lower_bound_db"), result.Metric("peak_sidelobe_db"), 0.05);
    }

    [Fact]
    public void A_difference_beams_twin_is_no_sidelobe()
    {
        var result = Evaluations.Of(PathOf("delta.csv"));
        Assert.Equal(-18.266, result.Metric("peak_sidelobe_db"), 0.01);
        Assert.Contains("difference beam", result["notes"].ToString());
    }

    [Fact]
    public void A_default_main_lobe_is_valid_however_narrow_the_view() =>
        Assert.Equal(Load("narrow-view").Bundle.Text, Job.Open(Load("narrow-view").Bundle).Bundle.Text);

    [Fact]
    public void A_control_character_in_a_title_is_no_obstacle() =>
        Assert.Contains("title a b", Jobs.Run(Load("control-character")).Files[FileNames.Report]);

    [Theory]
    [InlineData("mask-memory")]
    [InlineData("mask-refused")]
    public void A_lines_mask_over_a_wide_band_needs_few_samples(string name) =>
        Assert.Contains("breaks its ceiling", Jobs.Run(Load(name)).Summary);

    [Fact]
    public void A_narrow_beams_angles_have_enough_digits() =>
        Assert.Matches(@"points to azimuth -?0\.\d\d", Jobs.Run(Load("interf")).Summary);

    [Theory]
    [InlineData("null-on-beam", "mask[0]: covers the beam")]
    [InlineData("grid-zero-sites", "leaves room for the footprint")]
    public void A_refusal_names_the_cause(string name, string cause) =>
        Assert.Contains(cause, Assert.Throws<BadInputException>(() => Load(name)).Message);

    [Fact]
    public void A_key_of_another_kind_is_named_as_that() =>
        Assert.Contains("only weights jobs take this key", Jobs.Refusal("kind: thinning\nsites: {grid: 8}\nelements: 4\nphase_only: true"));

    [Theory]
    [InlineData(
        "kind: thinning\nfrequency: 10 MHz\nsites: {grid: 8, spacing: 15 mm}\nelements: 4",
        "job.yaml:2: frequency: makes sites.spacing"
    )]
    [InlineData("kind: thinning\nsites: {grid: 8}\nelements: 4\ncolour: red", "the keys here are")]
    [InlineData(
        "kind: mimo\nelement: {cosine: 2}\ntransmit: &a {elements: 2, aperture: {shape: line, length: 3}}\nreceive: *a",
        "field_of_view: is 90 by default"
    )]
    public void A_message_points_at_a_key_that_can_be_changed(string job, string cause) => Assert.Contains(cause, Jobs.Refusal(job));

    [Theory]
    [InlineData("frequency: 1 GHz, band: [2 GHz, 3 GHz], sites: {grid: 8, spacing: 0.1}", "outside the band")]
    [InlineData("frequency: 100 MHz, sites: {grid: 8, spacing: 15 mm}", "the frequency makes sites.spacing")]
    [InlineData("sites: {grid: 8}, scan: {azimuth: 20, elevation: 10}", "has no effect")]
    public void What_can_be_known_before_the_search_is_said_before_it(string keys, string note) =>
        Assert.Contains(Jobs.Parse($"{{kind: thinning, elements: 4, {keys}}}").Notes, line => line.Contains(note));

    [Theory]
    [InlineData("odas.cfg", 343 / 4e3, 5, 8.856)]
    [InlineData("ti-radar.cfg", null, 12, 12.155)]
    public void A_devices_configuration_gives_its_array(string name, double? wavelength, int elements, double directivity)
    {
        var result = Evaluations.Of(PathOf($"../elements/{name}"), new(Wavelength: wavelength));
        Assert.Equal(elements, result.Metric("elements"));
        Assert.Equal(directivity, result.Metric("directivity_dbi"), 1e-3);
    }

    [Fact]
    public void A_constant_first_column_is_not_taken_for_x()
    {
        var (path, options) = (PathOf("../elements/diameter-first.txt"), new GeometryOptions(LengthUnit.Wavelength));
        Assert.Contains("--columns: skip,x,y,z", Assert.Throws<BadInputException>(() => Evaluations.Of(path, options)).Message);
        Assert.Equal(8.130, Evaluations.Of(path, options with { Columns = "skip,x,y,z" }).Metric("directivity_dbi"), 1e-3);
    }

    [Fact]
    public void Capitalised_parts_of_weights_are_read_from_a_strict_workbook()
    {
        var book = Excel.Workbook(
            isStrict: true,
            (
                "array",
                [
                    ["x (wavelengths)", "Re", "Im"],
                    [0, 1, 0],
                    [0.5, 0, 1],
                    [1, -1, 0],
                ]
            )
        );
        Assert.Equal([1, Complex.ImaginaryOne, -1], GeometryFile.Read(new("a.xlsx", book), new()).Array.Layout.Weights);
    }

    private static string PathOf(string name) => Repository.PathOf("tests", "faults", "jobs", name);

    private static Job Load(string name) => Job.Load(PathOf($"{name}.yaml"));

    private static string Warnings(JsonNode result) => string.Join('\n', result["warnings"].AsArray().Select(warning => (string)warning));
}
