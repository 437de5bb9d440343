namespace ClusterOpt.Tests.Responses;

public class RealElementJobTests
{
    private const string Dipoles = "element: {dipole: {}}";

    [Fact]
    public void Free_weights_undo_coupling_exactly()
    {
        const string Line = "kind: weights\narray: {grid: 16}\nsteer: 25\nmainlobe_radius: 0.17\nmin_efficiency: 0.1\n" + Dipoles;
        var (coupled, ideal) = (Jobs.Solve(Line), Jobs.Solve($"{Line}\ncoupling: none"));
        Assert.Equal(ideal.Metric("peak_sidelobe_db"), coupled.Metric("peak_sidelobe_db"), 0.02);
        Assert.True((bool)coupled["metrics"]["proved_optimal"]);
        Assert.Contains("coupled", (string)coupled["assumptions"]);
        Assert.Contains("leaves out coupling", (string)ideal["assumptions"]);
        Assert.InRange(ideal.Metric("sidelobe_with_coupled_dipoles_db") - ideal.Metric("peak_sidelobe_db"), 1, 10);
    }

    [Theory]
    [InlineData("")]
    [InlineData("failed: [3, 14]\nmask: [{azimuth: [50, 60], elevation: [-10, 10], max: -40}]")]
    public void The_general_weights_are_the_fast_paths_where_both_hold(string more)
    {
        var job = $"kind: weights\narray: {{grid: [6, 5]}}\nelement: {{cosine: 1}}\n{more}\n";
        var (general, folded) = (Jobs.Solve(job + "mainlobe_angle: 30"), Jobs.Solve(job + "mainlobe_radius: 0.5"));
        foreach (var metric in (string[])["peak_sidelobe_db", "lower_bound_db"])
            Assert.Equal(folded.Metric(metric), general.Metric(metric), 0.03);

        // Several tapers reach that level, so the other figures are compared on one of them.
        var service = new Service { Element = ElementPattern.Cosine(1) };
        var working = general.Layout().Positions.Zip(general.Layout().Weights).Where(element => element.Item2 != 0).ToArray();
        var fast = service.Measure(new([.. working.Select(e => e.Item1)], [.. working.Select(e => e.Item2)]), new Point(0.5, 0.5));
        Assert.Equal(fast.Metrics.DirectivityDbi, general.Metric("directivity_dbi"), 0.03);
        Assert.Equal(fast.Metrics.TaperEfficiency, general.Metric("taper_efficiency"), 1e-3);
    }

    [Fact]
    public void Equal_weights_meet_their_efficiency_although_coupling_takes_some()
    {
        const string Disc = "kind: placement\nelements: 8\naperture: {shape: circle, radius: 1.5}\nmin_spacing: 0.55\nweights: uniform\n";
        var result = Jobs.Solve($"{Disc}{Dipoles}\nmin_gain: 10 dBi\nstarts: 2");
        Assert.InRange(result.Metric("taper_efficiency"), 0.5, 0.9999);
        var row = result["compliance"].AsArray().Single(each => (string)each["requirement"] == "min_efficiency");
        Assert.True((bool)row["met"]);
    }

    [Fact]
    public void A_closed_cylinder_gives_the_same_figures_at_every_column()
    {
        const string Job = """
            kind: weights
            array: {cylinder: {radius: 0.7, columns: 8, rows: 2}}
            element: {cosine: 1}
            mainlobe_angle: [45, 70]

            """;
        var (ahead, aside) = (Jobs.Solve(Job + "steer: {elevation: 15}"), Jobs.Solve(Job + "steer: {azimuth: 90, elevation: 15}"));
        Assert.Equal(ahead.Metric("peak_sidelobe_db"), aside.Metric("peak_sidelobe_db"), 0.03);
        Assert.Equal(ahead.Metric("beamwidth_u_deg"), aside.Metric("beamwidth_u_deg"), 0.5);
    }

    [Fact]
    public void A_curve_that_is_phased_to_broadside_is_steered_from_there()
    {
        var (ring, beam) = (ArrayGeometry.Cylinder(2, 9, 120, 1, 0).Positions, Direction.FromDegrees(20, 0));
        var (weights, _) = Steering.To(beam, ring, Array.ConvertAll(ring, r => Phasors.Of(-r.W)));
        Assert.All(ring.Zip(weights), element => Assert.Equal(0, (element.Item2 - Phasors.Of(-element.Item1.Dot(beam))).Magnitude, 1e-12));
    }

    [Theory]
    [InlineData("sites: {grid: [4, 3]}\nmainlobe_radius: 0.5\n" + Dipoles)]
    [InlineData("sites: {cylinder: {radius: 1, columns: 4, rows: 3, arc: 120}}\nmainlobe_angle: 35\nelement: {cosine: 1}")]
    public void Thinning_finds_the_best_of_all_choices(string keys)
    {
        var job = Jobs.Parse($"kind: thinning\nelements: 9\n{keys}");
        var lowest = (
            from a in Enumerable.Range(0, 12)
            from b in Enumerable.Range(0, a)
            from c in Enumerable.Range(0, b)
            let draft = Payload.Write(new Algorithms.Thinning.SiteChoice([.. Enumerable.Range(0, 12).Except([a, b, c])], 0))
            select (double)job.Problem.Present(draft).Metrics["peak_sidelobe_db"]
        ).Min();
        Assert.Equal(lowest, Jobs.Solve(job.Bundle.Text).Metric("peak_sidelobe_db"), 0.05);
    }

    [Fact]
    public void A_placement_that_knows_its_coupling_beats_one_that_does_not()
    {
        const string Disc =
            "kind: placement\nelements: 30\naperture: {shape: circle, radius: 2.2}\nmainlobe_radius: 0.35\nstarts: 30\n" + Dipoles;
        var blind = Jobs.Solve($"{Disc}\ncoupling: none").Metric("sidelobe_with_coupled_dipoles_db");
        Assert.InRange(Jobs.Solve(Disc).Metric("peak_sidelobe_db"), -40, blind - 2);
    }

    [Fact]
    public void A_curves_elements_keep_their_order_heights_and_normals()
    {
        var job = Jobs.Parse(
            "{kind: weights, frequency: 3 GHz, array: {ring: {radius: 1, elements: 12}}, element: {cosine: 1}, steer: 165}"
        );
        var rows = Jobs.Run(job)
            .Files["elements.csv"]
            .Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .Select(row => row.Split(','))
            .ToArray();
        double Cell(int element, string name) => double.Parse(rows[element + 1][Array.IndexOf(rows[0], name)]);
        for (var n = 0; n < 12; n++)
        {
            var (sin, cos) = double.SinCosPi((n * 30 - 165) / 180.0);
            foreach (var (name, expected) in ((string, double)[])[("x", sin), ("z", cos), ("nx", sin), ("nz", cos)])
                Assert.Equal(expected, Cell(n, name), 1e-9);
        }
        Assert.Equal(11, Enumerable.Range(0, 12).MaxBy(n => Cell(n, "amplitude")));
    }

    [Theory]
    [InlineData(
        "kind: thinning, elements: 4, sites: {grid: [3, 3], spacing: 0.4}, " + Dipoles,
        "sites: the dipoles at 0 and 3 would touch"
    )]
    [InlineData(
        "kind: placement, elements: 4, aperture: {shape: circle, radius: 2}, min_spacing: 0.4, " + Dipoles,
        "lets the dipoles touch"
    )]
    [InlineData("kind: weights, array: {ring: {radius: 2, elements: 9}}, " + Dipoles, "coupling: is modelled in a plane only")]
    [InlineData("kind: weights, array: {grid: 8}, element: {dipole: {height: 0.5}}", "the ground puts a null at broadside")]
    [InlineData("kind: weights, array: {grid: 8}, polarisation: rhcp", "polarisation: needs complex patterns")]
    [InlineData("kind: weights, array: {grid: 8}, mainlobe_angle: 9, mainlobe_radius: 0.2", "keep one of the two")]
    [InlineData("kind: weights, array: {grid: 8}, steer: 120", "steer: ")]
    [InlineData("kind: weights, array: {grid: 8}, field_of_view: 120", "only curves and embedded patterns are judged behind")]
    [InlineData(
        "kind: weights, array: {ring: {radius: 2, elements: 9, arc: 60}}, element: {cosine: 1}, steer: 170",
        "no beam can point there"
    )]
    [InlineData(
        "kind: subarrays, count: 2, subarray: {grid: [2, 2]}, aperture: {shape: circle, radius: 4}, " + Dipoles,
        "set coupling: none"
    )]
    [InlineData("kind: thinning, elements: 4, sites: {grid: [50, 50]}, " + Dipoles, "limit of 1600 for elements that couple")]
    public void What_cannot_be_modelled_is_refused_by_its_cause(string keys, string cause) =>
        Assert.Contains(cause, Jobs.Refusal($"{{{keys}}}"));

    [Fact]
    public void A_zero_normal_is_refused_by_its_element()
    {
        var files = new Dictionary<string, byte[]> { ["a.csv"] = "x,y,z,nx,ny,nz\n0,0,0,0,0,1\n1,0,1,0,0,0\n2,0,0,1,0,1\n"u8.ToArray() };
        Assert.Contains(
            "element 1 (counting from 0) has a zero normal",
            Jobs.Refusal("{kind: weights, array: {file: a.csv, unit: wavelength}}", files)
        );
    }
}
