using ClusterOpt.Algorithms;

namespace ClusterOpt.Tests.Patterns;

public class ServiceTests
{
    [Fact]
    public void The_level_is_that_of_a_brute_force_search_over_frequency_steering_and_direction()
    {
        var leads = new List<double>();
        Properties.ForRandom(8, random =>
        {
            var isLine = random.Below(4) == 0;
            var drawn = random.Layout(5 + random.Below(8), random.Uniform(1.5, 3), complex: random.Below(3) == 0);
            var layout = isLine ? new Layout([.. drawn.Positions.Select(p => new Point(3 * p.X, 0))], drawn.Weights) : drawn;
            var (service, radii) = (RandomService(random), new Point(random.Uniform(0.3, 0.5), random.Uniform(0.3, 0.6)));
            var design = service.Measure(layout, radii);
            var brute = new BruteForce(layout, service, radii, isLine);
            leads.Add(design.Metrics.PeakSidelobeDb.Value - brute.PeakDb(random));

            // The search may miss the top, but then the worst lobe is a case of the service that shows the level to be real.
            var (frequency, steering, direction) = design.InService.Worst;
            Assert.InRange(frequency, service.Band.Low - 1e-9, service.Band.High + 1e-9);
            Assert.True(service.Scan.Contains(steering.Sines * 0.99999) && service.FieldOfView.Contains(direction.Sines * 0.99999));
            Assert.Equal(design.Metrics.PeakSidelobeDb.Value, brute.LevelDb(frequency, steering.Sines, direction.Sines), 1e-3);
        });
        Assert.InRange(leads.Min(), -0.002, 0.002);
        Assert.InRange(Scalars.Quantile(leads, 0.75), -0.002, 0.02);
    }

    [Fact]
    public void A_grid_bears_the_scan_and_the_band_that_its_grating_lobe_allows()
    {
        // A line of pitch d has a grating lobe at 1/d, whose skirt mirrors the main lobe's.
        var layout = Layout.Grid(32, 1, 0.7, 0.7);
        var metrics = ArrayMetrics.Of(layout);
        var skirt = Scalars.Bisect(
            u => layout.Field(u, 0).Magnitude > 32 * Math.Pow(10, (metrics.PeakSidelobeDb.Value + 1) / 20),
            0,
            1 / 22.4
        );
        var edge = 1 / 0.7 - skirt;
        Assert.Equal(double.RadiansToDegrees(Math.Asin(edge - 1)), metrics.UsableScanDeg.Value, 0.01);
        Assert.Equal(200 * (edge - 1), metrics.UsableBandwidthPercent.Value, 0.01);

        var wide = new Service { Band = new Band(0.9, 1.1), Scan = Sector.Cone(10) }
            .Measure(layout)
            .Metrics;
        Assert.Equal(double.RadiansToDegrees(Math.Asin(edge / 1.1 - 1)), wide.UsableScanDeg.Value, 0.15);
        Assert.Equal(200 * (edge / (1 + Math.Sin(Math.PI / 18)) - 1), wide.UsableBandwidthPercent.Value, 0.3);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2.5)]
    public void One_cosine_element_has_the_directivity_of_the_closed_form(double n) =>
        Assert.Equal(
            10 * Math.Log10(2 * (2 * n + 1)),
            Directivity.Dbi(Layout.Uniform(default(Point)), ElementPattern.Cosine(n), Direction.Broadside),
            1e-3
        );

    [Fact]
    public void A_ground_plane_doubles_the_directivity_of_any_array() => Properties.ForRandom(5, random =>
        {
            var layout = random.Layout(12, random.Uniform(2, 40));
            var over = new Service { Element = ElementPattern.Cosine(0) }
                .Measure(layout)
                .Metrics;
            Assert.Equal(ArrayMetrics.Of(layout).DirectivityDbi + 10 * Math.Log10(2), over.DirectivityDbi, 2e-3);
        });

    [Fact]
    public void Scan_loss_and_squint_follow_their_closed_forms()
    {
        var service = new Service
        {
            Band = new Band(0.9, 1.1),
            Scan = Sector.Of(50, 20),
            Element = ElementPattern.Cosine(1),
        };
        var figures = service.Measure(Layout.Grid(4, 4, 0.5, 0.5)).InService;
        var corner = Math.Acos(double.CosPi(50 / 180.0) * double.CosPi(20 / 180.0));
        Assert.Equal(-20 * Math.Log10(Math.Cos(corner)), figures.ScanLossDb, 1e-9);
        Assert.Equal(double.RadiansToDegrees(Math.Asin(Math.Sin(corner) / 0.9) - corner), figures.SquintDeg, 1e-9);
    }

    [Fact]
    public void Small_errors_add_the_mean_power_of_the_closed_form()
    {
        var (layout, errors) = (Layout.Grid(10, 1, 0.5, 0.5), new ElementErrors { AmplitudeDb = 0.5, PhaseDeg = 5 });
        var random = new RandomStream(1);
        var inNull = Enumerable.Range(0, 4000).Average(_ => errors.Apply(layout, true, random).Field(0.2, 0).Power()) / 100;
        var expected = (Math.Pow(0.5 * Math.Log(10) / 20, 2) + Math.Pow(double.DegreesToRadians(5), 2)) / 10;
        Assert.Equal(1, inNull / expected, 0.05);
    }

    [Fact]
    public void Errors_raise_the_level_the_same_way_for_the_same_seed()
    {
        var (layout, errors) = (Layout.Grid(24, 1, 0.5, 0.5, Taper.Chebyshev(40)), new ElementErrors { Failures = 0.05, PhaseBits = 4 });
        ErrorSpread Spread(Service service, long seed) => service.Measure(layout, new Point(0.16, 0.16), errors, seed).WithErrors;
        var spread = Spread(new Service(), 1);
        Assert.InRange(spread.MedianDb, -39, spread.P90Db - 0.5);
        Assert.Equal(spread.LevelsDb, Spread(new Service(), 1).LevelsDb);
        Assert.NotEqual(spread.LevelsDb, Spread(new Service(), 2).LevelsDb);
        // With no element dead and no steering, nothing is rounded.
        Assert.Equal(-40, spread.LevelsDb[0], 0.01);
        errors = errors with { Failures = 0 };
        Assert.InRange(Spread(new Service { Scan = Sector.Cone(5) }, 1).MedianDb, -35, -20);
    }

    [Fact]
    public void Phases_that_steer_give_way_to_the_scan()
    {
        var (layout, service) = (
            new RandomStream(3).Layout(20, 5),
            new Service { Scan = Sector.Cone(30), Element = ElementPattern.Cosine(1) }
        );
        double Level(Layout array) => service.Measure(array, new Point(0.3, 0.3)).Metrics.PeakSidelobeDb.Value;
        Assert.Equal(Level(layout), Level(layout.Steered(new Point(0.4, -0.2))), 1e-3);
    }

    [Fact]
    public void The_weighted_norm_has_the_gradient_of_its_differences() => Properties.ForRandom(6, random =>
        {
            var layout = random.Layout(9, 3);
            var region = RandomService(random).Region(isLine: random.Below(3) == 0, SidelobeRegion.Ellipse(new Point(0.3, 0.4)));
            var norm = SidelobeNorm.Create<double>(new SidelobeSamples(region, new Point(3, 3), 3), layout.Count);
            double[] variables = [.. Coordinates.Pack(layout.Positions), .. layout.Weights.Select(w => w.Real)];
            Numbers.AssertGradient((x, gradient) => norm.Evaluate(x, 16, gradient), variables);
        });

    [Fact]
    public void A_service_that_contradicts_itself_is_refused()
    {
        var service = new Service { Scan = Sector.Cone(40), FieldOfView = Sector.Of(60, 30) };
        Assert.Equal("scan", Assert.Throws<InvalidJobException>(() => service.Measure(Layout.Grid(2, 2, 0.5, 0.5))).Key);
    }

    private static Service RandomService(RandomStream random)
    {
        Sector Draw(double least, double most) =>
            random.Below(2) == 0
                ? Sector.Cone(random.Uniform(least, most))
                : Sector.Of(random.Uniform(least, most), random.Uniform(least, most));
        var tilt = Point.Polar(0.35, random.Uniform(0, Math.Tau));
        var lopsided = Enumerable
            .Range(0, 19 * 36 * 2)
            .Select(i => (Theta: i % 19 * 5.0, Phi: i / 19 % 36 * 10.0, Frequency: i < 19 * 36 ? 0.5 : 1.5))
            .Select(at => (at, Direction: Direction.FromDegrees(at.Theta, at.Phi)))
            .Select(s => new PatternSample(
                s.at.Theta,
                s.at.Phi,
                0.3 + s.Direction.W + s.at.Frequency * 0.5 * s.Direction.Sines.Dot(tilt),
                s.at.Frequency
            ));
        return new Service
        {
            Band = new Band(random.Uniform(0.6, 1), random.Uniform(1, 1.4)),
            Scan = Draw(0, 35),
            FieldOfView = random.Below(2) == 0 ? Sector.Cone(90) : Draw(50, 90),
            Element = random.Below(4) switch
            {
                0 => ElementPattern.Isotropic,
                1 => ElementPattern.Sampled(lopsided),
                _ => ElementPattern.Cosine(random.Uniform(0.3, 2)),
            },
        };
    }

    /// <summary>Random points of the five-dimensional service, and a random walk uphill from the best. It knows no weight map.</summary>
    private sealed class BruteForce(Layout layout, Service service, Point radii, bool isLine)
    {
        public double LevelDb(double s, Point steering, Point direction)
        {
            var k = (direction - steering) * s;
            double Element(Point q) => service.Element.At(Direction.FromSines(q), s);
            return new Point(k.X / radii.X, k.Y / radii.Y).Length < 1 - 1e-6
                ? double.NegativeInfinity
                : 20 * Math.Log10(layout.Field(k.X, k.Y).Magnitude / layout.Field(0, 0).Magnitude * Element(direction) / Element(steering));
        }

        public double PeakDb(RandomStream random) =>
            Enumerable
                .Range(0, 20_000)
                .Select(_ => Enumerable.Range(0, 5).Select(_ => Math.Clamp(random.Uniform(-1.3, 1.3), -1, 1)).ToArray())
                .OrderByDescending(Level)
                .Take(24)
                .Max(start => Climb(start, random));

        private double Climb(double[] at, RandomStream random)
        {
            var level = Level(at);
            for (var step = 0.2; step > 2e-4; step *= 0.993)
            {
                var next = Array.ConvertAll(at, x => Math.Clamp(x + (random.Below(2) == 0 ? step * random.Normal() : 0), -1, 1));
                if (Level(next) is var reached && reached > level)
                    (at, level) = (next, reached);
            }
            return level;
        }

        private double Level(double[] x) =>
            LevelDb(
                double.Lerp(service.Band.Low, service.Band.High, (x[0] + 1) / 2),
                In(service.Scan, x[1], x[2]),
                In(service.FieldOfView, x[3], x[4])
            );

        private Point In(Sector sector, double a, double b)
        {
            if (isLine || !sector.IsCone)
                return new Bearing(a * sector.Azimuth, isLine ? 0 : b * sector.Elevation).Sines;
            return Point.Polar(double.SinPi(a * sector.Azimuth / 180), 4 * b);
        }
    }
}
