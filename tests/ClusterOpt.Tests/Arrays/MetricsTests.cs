using ClusterOpt.Algorithms.Subarrays;

namespace ClusterOpt.Tests.Arrays;

public class MetricsTests
{
    [Theory]
    [InlineData(10, 0.5, -12.966)]
    [InlineData(15, 0.5, -13.131)]
    [InlineData(8, 0.95, -2.384)]
    public void A_uniform_line_has_its_textbook_sidelobe(int count, double pitch, double level) =>
        Assert.Equal(level, ArrayMetrics.Of(Layout.Grid(count, 1, pitch, pitch)).PeakSidelobeDb.Value, 0.001);

    [Fact]
    public void Widths_and_directivities_match_closed_forms()
    {
        var line = ArrayMetrics.Of(Layout.Grid(15, 1, 0.5, 0.5));
        Assert.Equal(6.785, line.BeamwidthUDeg.Value, 0.001);
        Assert.Equal(2 * Scalars.AsinDegrees(1 / 7.5), line.NullWidthUDeg.Value, 1e-4);
        Assert.Equal(10 * Math.Log10(15), line.DirectivityDbi, 1e-9);
        Assert.Null(line.BeamwidthVDeg);
        Assert.Equal(19.737, ArrayMetrics.Of(Layout.Grid(8, 8, 0.5, 0.5)).DirectivityDbi, 0.001);
    }

    [Fact]
    public void One_element_has_no_sidelobe_or_beamwidth() =>
        Assert.Equal(new ArrayMetrics { Elements = 1, TaperEfficiency = 1 }, ArrayMetrics.Of(Layout.Uniform(new Point(3, 4))));

    [Fact]
    public void Steering_moves_the_beam_to_the_positive_side()
    {
        var steered = Layout.Grid(8, 1, 0.5, 0.5).Steered(new Point(0.5, 0));
        Assert.Equal(8, steered.Field(0.5, 0).Magnitude, 1e-9);
        Assert.Equal(0, steered.Field(-0.5, 0).Magnitude, 1e-9);
    }

    [Fact]
    public void Tapers_match_SciPy()
    {
        Check(Taper.Hamming.Weights(5), 0.08, 0.54, 1);
        Check(Taper.Hann.Weights(5), 0, 0.5, 1);
        Check(Taper.Chebyshev(-30).Weights(8), 0.26221649, 0.51874705, 0.81196007, 1);
        Check(Taper.Chebyshev(40).Weights(7), 0.15941069, 0.47936432, 0.83973877, 1);
        Check(Taper.Taylor(-40, 6).Weights(8), 0.1545666, 0.42357517, 0.76227765, 1);
        Assert.Equal(-30.243, ArrayMetrics.Of(Layout.Grid(32, 1, 0.5, 0.5, Taper.Taylor(30))).PeakSidelobeDb.Value, 0.001);
        Assert.Equal(-30, ArrayMetrics.Of(Layout.Grid(16, 16, 0.5, 0.5, Taper.Chebyshev(30))).PeakSidelobeDb.Value, 1e-6);

        static void Check(double[] weights, params double[] firstHalf) =>
            Assert.All(firstHalf.Index(), expected => Assert.Equal(expected.Item, weights[expected.Index], 1e-7));
    }

    [Fact]
    public void Pattern_kernels_match_the_definition() => Properties.ForRandom(10, random =>
        {
            var layout = random.Layout(1 + random.Below(40), 9, complex: true);
            var (pattern, u) = (new Pattern(layout), Scalars.Spaced(-1, 1, 70));
            foreach (var (i, row) in GridPattern.Rows(layout, u, 0.1, 9).Index())
                Assert.All(row.Index(), cell => Assert.Equal(layout.Field(u[i], (cell.Index - 9) * 0.1).Power(), cell.Item, 1e-9));
            Assert.All([pattern.Field<Lanes512<double>>(0.3, -0.2, 0), pattern.Field<NativeLanes<double>>(0.3, -0.2, 0)], field =>
                Assert.InRange((field - layout.Field(0.3, -0.2)).Magnitude, 0, 1e-11)
            );
        });

    [Fact]
    public void The_patterns_slope_and_curvature_match_finite_differences()
    {
        var layout = new RandomStream(2).Layout(21, 5, complex: true);
        var pattern = new Pattern(layout);
        foreach (var around in (Func<Point, LocalPower>[])[pattern.Around<Lanes512<double>>, pattern.Around<NativeLanes<double>>])
        {
            Check(at => (layout.Field(at.X, at.Y).Power(), around(at).Slope));
            Check(at => (around(at).Slope.X, new Point(around(at).Curvature.Xx, around(at).Curvature.Xy)));
            Check(at => (around(at).Slope.Y, new Point(around(at).Curvature.Xy, around(at).Curvature.Yy)));
        }

        static void Check(Func<Point, (double Value, Point Slope)> function) =>
            Numbers.AssertGradient(
                (x, gradient) =>
                {
                    (var value, (gradient[0], gradient[1])) = function(new Point(x[0], x[1]));
                    return value;
                },
                [0.31, -0.47]
            );
    }

    [Fact]
    public void No_direction_in_the_region_is_above_the_reported_peak() => Properties.ForRandom(12, random =>
        {
            var layout = random.Layout(3 + random.Below(12), random.Uniform(1, 5), complex: random.Below(2) == 0);
            var (inner, scan) = (random.Uniform(0.1, 0.5), random.Below(2) * 40);
            var metrics = ArrayMetrics.Of(layout, inner, scan);
            double Level(Point q) => Scalars.PowerDb(layout.Field(q.X, q.Y).Power() / layout.Field(0, 0).Power());
            var sampled = Scalars
                .Spaced(inner, 1 + Scalars.SinDegrees(scan), 120)
                .Max(radius => Scalars.Spaced(0, Math.Tau, 600).Max(angle => Level(Point.Polar(radius, angle))));
            Assert.InRange(metrics.PeakSidelobeDb.Value, sampled - 1e-9, sampled + 0.1);
            Assert.Equal(metrics.PeakSidelobeDb.Value, Level(new Point(metrics.PeakSidelobeU.Value, metrics.PeakSidelobeV.Value)), 1e-9);
        });

    [Fact]
    public void A_level_ridge_across_the_grid_hides_no_top()
    {
        // On this grid, the sampled peaks alone lead to a top that is 0.02 dB too low.
        Point[] centres =
        [
            new(1.22, -1.76),
            new(0.37, 1.6),
            new(0.57, 5.37),
            new(2.73, 2.62),
            new(3.69, -2.45),
            new(-2.19, 3.32),
            new(-3.72, -2.93),
            new(-2.52, 0.13),
        ];
        var job = new SubarrayJob(8, new Tile(4, 4, new(0.5, 0.6), new(2, 2.4)), Aperture.Rectangle(20, 20))
        {
            Service = new() { Scan = Sector.Cone(30) },
        };
        var (layout, region) = (job.Elements(centres), job.Region(centres));
        Assert.Equal(Sidelobes.PeakDb(layout, region, 64), Sidelobes.PeakDb(layout, region, 4), 1e-6);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(10)]
    public void The_usable_scan_ends_where_the_grating_lobe_rises_by_one_decibel(int rows)
    {
        var grid = Layout.Grid(10, rows, 0.7, 0.7);
        var metrics = ArrayMetrics.Of(grid, 1 / 7.0);
        var rim = 1 + Scalars.SinDegrees(metrics.UsableScanDeg.Value);
        Assert.InRange(rim, 1 / 0.7 - 1 / 7.0, 1 / 0.7);
        Assert.Equal(metrics.PeakSidelobeDb.Value + 1, Scalars.PowerDb(grid.Field(rim, 0).Power() / (100 * rows * rows)), 0.01);
    }

    [Fact]
    public void A_notch_keeps_points_and_tiles_out_of_a_polygon()
    {
        var notched = Aperture.Polygon(new(-4, -4), new(4, -4), new(4, 4), new(0.1, 4), new(0, 0), new(-0.1, 4), new(-4, 4));
        Assert.True(notched.Contains(new Point(4, 0)));
        Assert.False(notched.Contains(new Point(0, 3)));
        Assert.Equal(0, notched.Overhang(Box.Centred(new Point(3, -3), new Point(2, 2))), 1e-12);
        Assert.InRange(notched.Overhang(Box.Centred(new Point(0, 2), new Point(2, 2))), 0.5, 2);
    }
}
