using ClusterOpt.Algorithms.Placement;
using ClusterOpt.Algorithms.Searches.Minimax;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterOpt.Tests.Responses;

public class ResponseTests
{
    private static readonly Service Coupled = new() { Element = Dipole.Usual, Coupling = Dipole.Usual.Coupling };

    [Theory]
    [InlineData(1)]
    [InlineData(1000)]
    public void A_complex_symmetric_system_is_solved_as_MathNet_solves_it(int solves) => Properties.ForRandom(8, random =>
        {
            var size = 1 + random.Below(40);
            var matrix = CreateMatrix.Dense<Complex>(size, size, (_, _) => 0.1 * random.ComplexNormal());
            matrix += matrix.Transpose() + CreateMatrix.DenseIdentity<Complex>(size) * 2;
            var factors = new SymmetricFactors(size);
            foreach (var (i, j, value) in matrix.EnumerateIndexed())
                factors.Upper[i, j] = value;
            factors.Factor(solves);
            var b = CreateVector.Dense<Complex>(size, _ => random.ComplexNormal());
            Assert.All(factors.Solve([.. b]).Zip(matrix.Solve(b)), pair => Assert.Equal(0, (pair.Item1 - pair.Item2).Magnitude, 1e-11));
        });

    [Fact]
    public void The_general_search_finds_the_level_of_the_fast_path() => Properties.ForRandom(16, random =>
        {
            var isLine = random.Below(4) == 0;
            var layout = random.Layout(8 + random.Below(20), random.Uniform(2, 6), complex: random.Below(2) == 0);
            layout = isLine ? new([.. layout.Positions.Select(p => new Point(2 * p.X, 0))], layout.Weights) : layout;
            var service = new Service
            {
                Band = random.Below(2) == 0 ? new(1, 1) : new(0.9, 1.15),
                Scan = random.Pick([Sector.Cone(0), Sector.Cone(25), Sector.Of(40, 15)]),
                FieldOfView = random.Pick([Sector.Cone(90), Sector.Cone(60), Sector.Of(70, 40)]),
                Element = random.Pick([ElementPattern.Isotropic, ElementPattern.Cosine(1), Dipole.Usual]),
            };
            var specification = new Specification(service, isLine, Mainlobe.InSineSpace(new(random.Uniform(0.1, 0.4), 0.3)));
            var general = new LobeSearch(specification.Response(ArrayGeometry.Flat(layout.Positions)), specification, Thoroughness.Exact);
            Assert.Equal(Sidelobes.TrueDb(layout, specification.Region), general.Peak(layout.Weights).Value.LevelDb, 0.02);
        });

    [Fact]
    public void A_curves_level_is_that_of_the_definition_and_no_direction_is_higher() => Properties.ForRandom(4, random =>
        {
            var geometry = ArrayGeometry.Cylinder(random.Uniform(1, 2), 10, random.Pick([150.0, 360]), 3, 0.6);
            var service = new Service
            {
                Element = ElementPattern.Cosine(1),
                FieldOfView = Sector.Cone(180),
                Scan = Sector.Of(30, 10),
            };
            var specification = new Specification(service, false, Mainlobe.OfAngles(new(30, 30)));
            var taper = Array.ConvertAll(geometry.Positions, _ => (Complex)random.Uniform(0.5, 1));
            double Field(Direction q, Direction beam) =>
                Enumerable
                    .Range(0, taper.Length)
                    .Select(n =>
                        taper[n]
                        * Complex.FromPolarCoordinates(
                            Math.Max(geometry.Normals[n].Dot(q), 0),
                            Math.Tau * geometry.Positions[n].Dot(q - beam)
                        )
                    )
                    .Aggregate(Complex.Add)
                    .Magnitude;
            double LevelDb(Direction q, Direction beam) => 20 * Math.Log10(Field(q, beam) / Field(beam, beam));
            var top = new LobeSearch(specification.Response(geometry), specification, Thoroughness.Exact).Peak(taper).Value;
            Assert.Equal(LevelDb(top.At.Direction, top.At.Case.Steering), top.LevelDb, 1e-6);
            Assert.True(top.At.Direction.AngleTo(top.At.Case.Steering) >= Math.PI / 6 - 1e-6);
            for (var draw = 0; draw < 30_000; draw++)
            {
                var q = new Direction(random.Normal(), random.Normal(), random.Normal()).Unit();
                var beam = new Bearing(
                    Math.Clamp(random.Uniform(-45, 45), -30, 30),
                    Math.Clamp(random.Uniform(-15, 15), -10, 10)
                ).Direction;
                Assert.True(q.AngleTo(beam) < Math.PI / 6 || LevelDb(q, beam) <= top.LevelDb + 0.01);
            }
        });

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void The_coupled_costs_gradient_matches_finite_differences(bool isLine)
    {
        var aperture = isLine ? Aperture.Line(8) : Aperture.Rectangle(3, 3);
        var job = new PlacementJob(9, aperture, 0.5, 0.3) { Service = Coupled with { Band = new(0.95, 1.05), Scan = Sector.Of(30, 10) } };
        var (problem, random) = (new CoupledProblem(job, Coupled.Coupling), new RandomStream(3));
        var grid = isLine ? Layout.Grid(9, 1, 0.8, 1) : Layout.Grid(3, 3, 0.9, 0.9);
        var layout = Layout.Real(
            [.. grid.Positions.Select(p => p + new Point(random.Normal(), isLine ? 0 : random.Normal()) * 0.06)],
            grid.Weights.Select(_ => random.Uniform(0.7, 1.3))
        );
        var sidelobes = problem.SidelobeTerm(MinimaxDescent.Fine);
        sidelobes.AddTops(layout);
        double[] x = [.. Coordinates.Pack(layout.Positions), .. layout.Weights.Select(w => w.Real)];

        // The fields are in single precision.
        Numbers.AssertGradient(new CostSum(sidelobes.Term(8)).Evaluate, x, tolerance: 1e-3, step: 1e-3);
        Assert.Equal(problem.ReportedDb(layout), Scalars.PowerDb(Math.Exp(2 * sidelobes.Term(8192)(x, new double[x.Length]))), 0.05);
    }

    [Fact]
    public void Sites_that_come_and_go_have_the_currents_of_those_that_are_on()
    {
        var (sites, random) = (Layout.Grid(5, 4, 0.5, 0.55).Positions, new RandomStream(5));
        Complex Coupling(int m, int n) => m == n ? 1 : Coupled.Coupling.At(sites[m] - sites[n], 1);
        var matrix = new ComplexDense<double>(sites.Length, sites.Length);
        for (var k = 0; k < sites.Length * sites.Length; k++)
            matrix[k / sites.Length, k % sites.Length] = Coupling(k / sites.Length, k % sites.Length);
        var drives = Array.ConvertAll(sites, _ => random.ComplexNormal());
        var (switched, on) = (new SwitchedCurrents(matrix, [drives]), new SortedSet<int> { 0 });
        switched.Toggle(0);
        for (var step = 0; step < 60; step++)
        {
            var site = 1 + random.Below(sites.Length - 1);
            var foreseen = switched.Currents(0, toggled: site);
            switched.Toggle(site);
            on.SymmetricExceptWith([site]);
            int[] chosen = [.. on];
            var solved = CreateMatrix
                .Dense(chosen.Length, chosen.Length, (i, j) => matrix[chosen[i], chosen[j]])
                .Solve(CreateVector.Dense(chosen.Length, i => drives[chosen[i]]));
            foreach (var currents in (Complex[][])[foreseen, switched.Currents(0)])
                Assert.All(currents.Index(), c =>
                    Assert.Equal(0, (c.Item - (on.Contains(c.Index) ? solved[Array.IndexOf(chosen, c.Index)] : 0)).Magnitude, 1e-10)
                );
        }
    }

    [Fact]
    public void The_table_and_the_steps_in_frequency_keep_the_currents_of_the_exact_matrix()
    {
        var random = new RandomStream(8);
        var positions = Array.ConvertAll(Layout.Grid(4, 4, 0.6, 0.6).Positions, p =>
            p + new Point(random.Uniform(), random.Uniform()) * 0.1
        );
        var drives = Array.ConvertAll(positions, _ => random.ComplexNormal());
        var exact = CreateMatrix
            .Dense(16, 16, (m, n) => m == n ? 1 : Coupled.Coupling.At(positions[m] - positions[n], 1.031))
            .Solve(CreateVector.DenseOfArray(drives));
        var currents = new CouplingMatrices(Coupled.Coupling, positions, new(0.9, 1.1)).Solve(drives, 1.031);
        Assert.InRange((CreateVector.DenseOfArray(currents) - exact).L2Norm() / exact.L2Norm(), 0, 1e-3);
    }

    [Theory]
    [InlineData(1, 0, 0, 300)]
    [InlineData(1, 0, -1, 0)]
    [InlineData(2, 0, 1, 6.0206)]
    public void The_axial_ratio_is_that_of_the_fields_ellipse(double x, double yRe, double yIm, double expected) =>
        Assert.Equal(expected, new Polarised(x, new(yRe, yIm)).AxialRatioDb, 1e-3);
}
