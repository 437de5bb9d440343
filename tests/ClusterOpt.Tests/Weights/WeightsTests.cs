using ClusterOpt.Algorithms.Weights;

namespace ClusterOpt.Tests.Weights;

public class WeightsTests
{
    private static readonly WeightsJob Line = new(Layout.Grid(16, 1, 0.5, 0.5)) { MainlobeRadii = new Point(0.2, 0.2), Starts = 2 };

    [Fact]
    public void A_plain_line_gets_the_Dolph_Chebyshev_level_from_either_solver()
    {
        var expected = -20 * Math.Log10(Math.Cosh(15 * Math.Acosh(1 / Math.Cos(Math.PI * 0.1))));
        var design = Line.Solve();
        Assert.InRange(expected, design.LowerBoundDb.Value, design.PeakSidelobeDb);
        Assert.True(design.ProvedOptimal);
        var descent = new WeightDescent(Line.Requirements, new(), isReal: true, 100);
        Assert.Equal(expected, descent.Run(Line.Array.Weights, new RandomStream(1), isConvex: true).SidelobeDb, 0.02);
        Assert.InRange(descent.BoundDb, expected - 0.05, expected);
    }

    [Fact]
    public void A_mask_holds_over_the_band_with_the_element_and_a_failure()
    {
        var service = new Service { Band = new Band(0.95, 1.05), Element = ElementPattern.Cosine(1) };
        var design = (Line with { Service = service, Steer = new(25, 0), Failed = [3], Mask = [new(new(-40, -35), -55)] }).Solve();
        var (beam, taper) = (Scalars.SinDegrees(25), design.Layout.Steered(new Point(-Scalars.SinDegrees(25), 0)));
        double Level(double azimuth, double s) =>
            20
            * Math.Log10(
                (taper.Field(s * (Scalars.SinDegrees(azimuth) - beam), 0) / taper.Field(0, 0)).Magnitude
                    * double.CosPi(azimuth / 180)
                    / double.CosPi(25 / 180.0)
            );
        Assert.InRange(
            Scalars.Spaced(-40, -35, 200).Max(azimuth => Scalars.Spaced(0.95, 1.05, 21).Max(s => Level(azimuth, s))),
            -55.1,
            -55
        );
        Assert.Equal((Complex.Zero, true), (design.Layout.Weights[3], design.ProvedOptimal));
    }

    [Fact]
    public void A_mask_that_cannot_be_met_names_the_row_and_a_level_that_can()
    {
        MaskRow[] mask = [new(new(40, 50), -40), new(new(6, 30), -70)];
        var miss = Assert.Single((Line with { Mask = mask }).Solve().Misses);
        Assert.Equal("mask[1].max", miss.Key);
        Assert.Empty((Line with { Mask = [mask[0], mask[1] with { MaxDb = miss.Reached }] }).Solve().Misses);
        Assert.NotEmpty((Line with { Mask = [mask[0], mask[1] with { MaxDb = miss.Reached - 0.2 }] }).Solve().Misses);
    }

    [Fact]
    public void A_flat_top_keeps_its_ripple_and_nears_its_bound()
    {
        var design = (Line with { MainlobeRadii = null, Starts = 6, Beam = ShapedBeam.FlatTop(new(-20, 20), 0.5, 10) }).Solve();
        double[] Levels(double from, double to) =>
            [
                .. Scalars
                    .Spaced(from, to, 2000)
                    .Select(azimuth => 20 * Math.Log10(design.Layout.Field(Scalars.SinDegrees(azimuth), 0).Magnitude)),
            ];
        var top = Levels(-20, 20);
        Assert.InRange(top.Max() - top.Min(), 0.45, 0.5);
        Assert.Equal(Levels(-90, -30).Concat(Levels(30, 90)).Max() - top.Max(), design.PeakSidelobeDb, 0.01);
        Assert.InRange(design.PeakSidelobeDb - design.LowerBoundDb.Value, 0, 0.3);
    }

    [Theory]
    [InlineData(true, null, null, null)]
    [InlineData(false, 4, 3, null)]
    [InlineData(false, null, 4, 9.0)]
    public void Limited_hardware_gets_weights_that_it_can_apply_and_beats_rounding(
        bool phaseOnly,
        int? phaseBits,
        int? amplitudeBits,
        double? range
    )
    {
        var hardware = new Hardware
        {
            PhaseOnly = phaseOnly,
            PhaseBits = phaseBits,
            AmplitudeBits = amplitudeBits,
            MaxDynamicRangeDb = range,
        };
        var design = (Line with { Steer = new(13, 0), Hardware = hardware }).Solve();
        Assert.All(design.Layout.Weights, w =>
        {
            Assert.InRange(w.Magnitude, (phaseOnly ? 1 : Math.Pow(10, -range / 20 ?? -99)) - 1e-9, 1 + 1e-9);
            Assert.Equal(0, Math.IEEERemainder(w.Magnitude * ((1 << amplitudeBits) - 1 ?? 0), 1), 1e-9);
            Assert.Equal(0, Math.IEEERemainder(w.Phase / Math.Tau * (1 << phaseBits ?? 0), 1), 1e-9);
        });
        var beam = Scalars.SinDegrees(13);
        var peak = Scalars
            .Spaced(-1, beam - 0.2, 3000)
            .Concat(Scalars.Spaced(beam + 0.2, 1, 3000))
            .Max(u => design.Layout.Field(u, 0).Magnitude);
        Assert.Equal(20 * Math.Log10(peak / design.Layout.Field(beam, 0).Magnitude), design.PeakSidelobeDb, 0.01);
        Assert.InRange(design.PeakSidelobeDb, design.LowerBoundDb.Value, design.RoundedSidelobeDb.Value - 0.3);
    }

    [Fact]
    public void The_gradient_matches_finite_differences_with_a_mask_and_the_efficiency_active()
    {
        var requirements = (Line with { Steer = new(10, 0), MinEfficiency = 0.99, Mask = [new(new(30, 40), -40)] }).Requirements;
        var (random, slopes) = (new RandomStream(7), new Complex[16]);
        var cost = new MaskCost(requirements, new LimitTable(requirements, requirements.Limits(false)), false) { Stiffness = 0.05 };
        var excitation = new Excitation(requirements, new() { MaxDynamicRangeDb = 20 }, random.Layout(16, 1, complex: true).Weights, 1);
        Numbers.AssertGradient(
            (x, gradient) =>
            {
                var (value, levelSlope) = cost.Evaluate(excitation.Taper(x), x[^1], slopes);
                excitation.ApplyChainRule(x, slopes, levelSlope, gradient);
                return value;
            },
            excitation.Variables,
            tolerance: 2e-3,
            step: 2e-3
        );
    }

    [Theory]
    [InlineData("failed: [8]", "failed[0]: must be from 0 to 7")]
    [InlineData("mask: [{azimuth: [30, 20], max: -40}]", "must run upwards")]
    [InlineData("scan: 20, steer: 10", "vary steer instead")]
    [InlineData("phase_only: true, amplitude_bits: 3", "no choice")]
    [InlineData("steer: 60, field_of_view: 40", "steer: steers the beam past")]
    [InlineData("beam: {azimuth: [-80, 80], ripple: 1, transition: 20}", "leaves no sidelobes")]
    public void A_wrong_job_is_refused(string keys, string message) =>
        Assert.Contains(message, Jobs.Refusal($"{{kind: weights, array: {{grid: 8}}, {keys}}}"));
}
