using ClusterOpt.Algorithms.Placement;
using ClusterOpt.Algorithms.Searches.Minimax;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterOpt.Tests.Placement;

public class PlacementTests
{
    private static readonly PlacementJob Small = new(9, Aperture.Rectangle(4, 3), 0.5, 0.3) { Starts = 4 };
    private static readonly FilledGrid Reference = new(9, 7, new Point(0.5, 0.5), Taper.Hamming);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_sidelobe_norm_matches_a_plain_loop(bool line)
    {
        var layout = new RandomStream(1).Layout(19, 4);
        var job = line ? Small with { Aperture = Aperture.Line(4) } : Small;
        var samples = new SidelobeSamples(job.Region, job.Aperture.Bounds.Size, 3);
        var directions = samples
            .U.Concat(samples.U.Select(u => -u))
            .SelectMany(u => samples.V.Select(v => line ? new Point(u + v, 0) : samples.Coordinates(new Point(u, v))))
            .Where(job.Region.Contains)
            .Concat(samples.Edges.Select(edge => edge.Direction));
        var expected = Math.Log(directions.Sum(q => Math.Pow(layout.Field(q.X, q.Y).Magnitude / layout.Field(0, 0).Magnitude, 16))) / 16;
        double[] x = [.. Coordinates.Pack(layout.Positions), .. layout.Weights.Select(w => w.Real)];
        SidelobeNorm[] norms =
        [
            new SidelobeNorm<Lanes512<double>, double>(samples, 19),
            new SidelobeNorm<NativeLanes<double>, double>(samples, 19),
            new SidelobeNorm<Lanes512<float>, float>(samples, 19),
            new SidelobeNorm<NativeLanes<float>, float>(samples, 19),
        ];
        Assert.All(norms[..2], norm => Assert.Equal(expected, norm.Evaluate(x, 16, new double[x.Length]), 1e-9));
        Assert.All(norms[2..], norm => Assert.Equal(expected, norm.Evaluate(x, 16, new double[x.Length]), 1e-4));
        Assert.All(norms[..2], norm => Numbers.AssertGradient((at, gradient) => norm.Evaluate(at, 16, gradient), x));
    }

    [Fact]
    public void The_minimax_gradient_matches_finite_differences_with_every_constraint_active()
    {
        var job = Small with { MinSpacing = 1, MinEfficiency = 0.9 };
        var cost = new MinimaxCost(job, Symmetry.In(job.Aperture, 1));
        var norm = SidelobeNorm.Create<double>(new SidelobeSamples(job.Region, new Point(4, 3), 3), 9);
        Numbers.AssertGradient(cost.Objective(norm.Term(8), 2), cost.Variables(new RandomStream(4).Layout(9, 4.5)));
    }

    [Fact]
    public void Any_gaps_make_a_valid_line_and_their_gradient_matches_finite_differences()
    {
        var line = Aperture.Line(9).Without(Aperture.Line(1), new Point(2, 0));
        var job = new PlacementJob(12, line, 0.5, 0.2) { Fixed = [new(-1, 0)] };
        var (cost, random) = (new MinimaxCost(job, Symmetry.In(line, 1)), new RandomStream(2));
        var x = cost.Variables(Layout.Uniform([.. Enumerable.Range(0, 12).Select(k => new Point(-4.2 + 0.76 * k, 0))]));
        x = [.. x.Select(value => value + 0.3 * random.Normal())];
        Assert.True(job.Spacing.Holds(cost.Layout(x).Positions));
        Assert.Equal(new Point(-1, 0), cost.Layout(x).Positions[0]);
        var norm = SidelobeNorm.Create<double>(job.LayoutProblem.Samples(3), 12);
        Numbers.AssertGradient(cost.Objective(norm.Term(8), 2), x);
    }

    [Fact]
    public void The_projection_matches_the_papers_matrices()
    {
        var space = new Beamspace(Small, Reference);
        var positions = Lattices.Spread(Small.Spacing, 9);
        var filled = Reference.Layout();
        var directions = space.Directions.ToArray();
        var b = CreateVector.Dense([.. directions.Select(q => filled.Field(q.X, q.Y) / filled.Field(0, 0))]);
        Matrix<Complex> Steering(Point[] at) =>
            CreateMatrix.Dense(directions.Length, at.Length, (l, k) => Phasors.Of(at[k].Dot(directions[l])));
        double Captured(Point[] at) => Math.Pow((Steering(at) * Steering(at).QR().Solve(b)).L2Norm() / b.L2Norm(), 2);

        var projection = new Projection(space, positions);
        Assert.Equal(Captured(positions), projection.Captured, 1e-8);
        positions[0] += new Point(0.2, -0.1);
        Assert.Equal(
            Captured(positions) - Captured(positions[1..]),
            new ElementMove(projection, Small.Spacing).Cost(0, positions[0]),
            1e-8
        );
        projection.Move(0, positions[0], space.NewProbe());
        Assert.Equal(Captured(positions), projection.Captured, 1e-8);

        // At the constrained optimum, the slope of the misfit is the same in every weight.
        var weights = CreateVector.Dense([.. projection.UnitGainWeights().Select(w => (Complex)w)]);
        var slopes = Steering(positions).ConjugateTransposeThisAndMultiply(Steering(positions) * weights - b);
        Assert.Equal(1, weights.Sum().Real, 1e-12);
        Assert.All(slopes, slope => Assert.InRange((slope - slopes[0]).Magnitude, 0, 1e-6));
    }

    [Fact]
    public void The_element_gradient_and_Hessian_match_finite_differences()
    {
        var move = new ElementMove(
            new Projection(new Beamspace(Small, Reference), new RandomStream(3).Layout(9, 3).Positions),
            Small.Spacing
        );
        Check(at => move.Cost(2, at), at => move.Gradient(2, at));
        Check(at => move.Gradient(2, at).X, at => new Point(move.Hessian(2, at).Xx, move.Hessian(2, at).Xy));
        Check(at => move.Gradient(2, at).Y, at => new Point(move.Hessian(2, at).Xy, move.Hessian(2, at).Yy));

        static void Check(Func<Point, double> value, Func<Point, Point> slope) =>
            Numbers.AssertGradient(
                (x, gradient) =>
                {
                    (gradient[0], gradient[1]) = slope(new Point(x[0], x[1]));
                    return value(new Point(x[0], x[1]));
                },
                [0.4, -0.3]
            );
    }

    [Theory]
    [InlineData(true, true)]
    [InlineData(true, false)]
    [InlineData(false, true)]
    [InlineData(false, false)]
    public void Every_pass_raises_the_captured_energy(bool newton, bool sequential)
    {
        var space = new Beamspace(Small, Reference);
        var settings = new ProjectionSettings
        {
            Reference = Reference,
            Solver = newton ? ElementSolver.Newton : ElementSolver.ConjugateGradient,
            Sequential = sequential,
        };
        var captured = Enumerable
            .Range(1, 4)
            .Select(passes =>
                Payload
                    .Read<ProjectionState>(PlainLoop.Run(new AlternatingProjections(Small, settings with { Passes = passes })).State)
                    .Layouts[1]
            )
            .Select(positions => new Projection(space, positions).Captured)
            .ToArray();
        Assert.Equal(captured.Order(), captured);
        Assert.True(captured[^1] > captured[0]);
    }

    [Fact]
    public void Minimax_reaches_the_Dolph_Chebyshev_level_on_a_line()
    {
        var job = new PlacementJob(12, Aperture.Line(14), 0.5, 0.15) { Starts = 64 };
        var chebyshev = -20 * Math.Log10(Math.Cosh(11 * Math.Acosh(1 / Math.Cos(Math.PI * 0.15 / 1.15))));
        Assert.InRange(job.Measure(job.Solve()).PeakSidelobeDb.Value, chebyshev - 3, chebyshev + 0.05);
    }

    [Fact]
    public void Random_jobs_are_always_honoured() => Properties.ForRandom(16, random =>
        {
            var aperture = random.Pick([
                Aperture.Line(14),
                Aperture.Circle(2.2),
                Aperture.Rectangle(6, 2),
                Aperture.Polygon(new(0, 0), new(5, 0), new(5, 2), new(2, 2), new(2, 5), new(0, 5)),
            ]);
            var job = new PlacementJob(2 + random.Below(14), aperture, random.Uniform(0.2, 0.9), random.Uniform(0.1, 0.6))
            {
                MinEfficiency = random.Pick([0.5, 0.95, 1]),
                MaxScan = random.Pick([0, 45]),
                Starts = 3,
            };
            foreach (
                var layout in (Layout[])
                    [job.Solve(), new AlternatingProjections(job, new() { Solver = ElementSolver.Newton, Passes = 2 }).Solve()]
            )
            {
                var metrics = job.Measure(layout);
                Assert.Equal(job.Elements, layout.Count);
                Assert.All(layout.Positions, position => Assert.True(aperture.Contains(position)));
                Assert.True(metrics.MinSpacing >= job.MinSpacing - 1e-9 && metrics.TaperEfficiency >= job.MinEfficiency - 1e-9);
            }
        });

    [Fact]
    public void An_aperture_that_is_exactly_full_still_gets_a_design() =>
        Assert.Equal(
            0.5,
            Jobs.Solve(
                    "{kind: placement, elements: 25, aperture: {shape: rectangle, width: 2, height: 2}, mainlobe_radius: 0.4, starts: 2}"
                )
                .Metric("min_spacing"),
            1e-8
        );

    [Fact]
    public void A_packing_that_the_bound_allows_but_nothing_fits_ends_without_a_design() =>
        Assert.Contains(
            "no way was found to fit 6 elements",
            Jobs.Run(
                Jobs.Parse("{kind: placement, elements: 6, aperture: {shape: circle, radius: 0.47}, mainlobe_radius: 0.5, starts: 4}")
            ).Shortfall
        );

    [Fact]
    public void A_complex_reference_gives_the_papers_projection_and_its_derivatives()
    {
        var drawn = new RandomStream(2).Layout(30, 3, complex: true);
        var reference = drawn.Steered(Sidelobes.FindBeam(drawn, false) * -1);
        var (space, positions) = (new Beamspace(Small, Reference, drawn), new RandomStream(3).Layout(9, 3).Positions);
        var directions = space.Directions.ToArray();
        var a = CreateMatrix.Dense(directions.Length, 9, (l, k) => Phasors.Of((positions[k] + drawn.Bounds.Centre).Dot(directions[l])));
        var b = CreateVector.Dense([.. directions.Select(q => reference.Field(q.X, q.Y))]);
        var projection = new Projection(space, positions);
        Assert.Equal(Math.Pow((a * a.QR().Solve(b)).L2Norm() / b.L2Norm(), 2), projection.Captured, 1e-6);
        var move = new ElementMove(projection, Small.Spacing);
        Numbers.AssertGradient(
            (x, gradient) =>
            {
                (gradient[0], gradient[1]) = move.Gradient(4, new Point(x[0], x[1]));
                return move.Cost(4, new Point(x[0], x[1]));
            },
            [0.3, -0.7]
        );
    }

    [Fact]
    public void A_tolerance_ends_the_passes_early()
    {
        long Units(double tolerance) =>
            PlainLoop
                .Run(
                    new AlternatingProjections(
                        Small,
                        new()
                        {
                            Sequential = true,
                            Passes = 50,
                            Tolerance = tolerance,
                        }
                    )
                )
                .Folded;
        Assert.Equal(4 + 4 * 50, Units(0));
        Assert.InRange(Units(1e-3), 8, 100);
    }
}
