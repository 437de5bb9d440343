using System.Text;
using ClusterOpt.Algorithms.Synthesis;
using ClusterOpt.Formats.Text;
using MathNet.Numerics;

namespace ClusterOpt.Tests.Synthesis;

public class SynthesisTests
{
    [Fact]
    public void The_closed_form_NMSE_matches_quadrature() => Properties.ForRandom(5, random =>
        {
            var (job, layout) = (new SynthesisJob(random.Layout(7, 3, complex: true), 0.1), random.Layout(5, 3, complex: true));
            // One element nearly shares a coordinate with the reference, where the series takes over.
            layout.Positions[0] = job.Reference.Positions[0] + new Point(0.002, 0.4);
            static double Energy(Func<double, double, Complex> field) =>
                Integrate.OnRectangle((u, v) => field(u, v).Power(), -1, 1, -1, 1, 48);
            Assert.Equal(
                Energy((u, v) => layout.Field(u, v) - job.Reference.Field(u, v)) / Energy(job.Reference.Field),
                job.Visible.Nmse(layout),
                1e-10
            );
        });

    [Fact]
    public void The_gradient_matches_finite_differences_with_a_hinge_and_crowding()
    {
        var random = new RandomStream(3);
        var job = new SynthesisJob(Layout.Grid(7, 7, 0.5, 0.5, Taper.Hamming).Steered(new Point(0.2, 0.1)), 0.9);
        var fit = new PatternFit(job, 6)
        {
            Firmness = 1,
            Hinge = new SidelobeHinge(job, [new(new(0.7, 0.2), 1), new(new(-0.5, 0.6), 0.8), new(new(-0.1, -0.9), 1.3)], 0.03, 0.01),
        };
        var x = fit.Pack(random.Layout(6, 2.5, complex: true));
        Numbers.AssertGradient(
            (at, gradient) =>
            {
                var cost = fit.Settle(at);
                if (at == x)
                    fit.Linearise(at, new Dense<double>(at.Length, at.Length), gradient);
                return cost / 2;
            },
            x
        );
    }

    [Fact]
    public void Gauss_Newtons_matrix_is_the_Hessian_at_an_exact_fit()
    {
        var job = new SynthesisJob(new RandomStream(5).Layout(4, 3, complex: true), 0.01);
        var fit = new PatternFit(job, 4) { Hinge = new SidelobeHinge(job, [], 1, 0) };
        var (x, normal) = (fit.Pack(job.Reference), new Dense<double>(16, 16));
        fit.Linearise(x, normal, new double[16]);
        for (var row = 0; row < 16; row++)
        {
            Numbers.AssertGradient(
                (at, gradient) =>
                {
                    fit.Linearise(at, new Dense<double>(16, 16), gradient);
                    var slope = gradient[row];
                    for (var column = 0; column < 16; column++)
                        gradient[column] = normal[Math.Max(row, column), Math.Min(row, column)];
                    return slope;
                },
                x
            );
        }
    }

    [Fact]
    public void A_planted_off_grid_array_is_recovered()
    {
        // The reference is the planted array among weightless sites, which hide its count and widen the extent.
        var random = new RandomStream(2);
        var planted = Layout
            .Grid(3, 3, 1.1, 1.1)
            .Positions.Select(site => site + new Point(random.Normal(), random.Normal()) * 0.12)
            .ToArray();
        var sites = Layout.Grid(8, 8, 0.5, 0.5).Positions;
        var reference = Layout.Real([.. planted, .. sites], [.. planted.Select(_ => random.Uniform(0.5, 1)), .. new double[sites.Length]]);
        var job = new SynthesisJob(reference, 0.5) { MaxNmse = 1e-10 };
        // Three starts a round are all lattices; a fourth would begin from the reference's strongest elements.
        var found = new RefitSearch(job, 3).Solve().Best;
        Assert.All(planted, position => Assert.Contains(found.Layout.Positions, other => (other - position).Length < 1e-5));
        Assert.Equal(9, found.Layout.Count);
    }

    [Fact]
    public void Pursuit_reproduces_the_papers_error_on_its_own_problem()
    {
        var job = new SynthesisJob(Layout.Grid(16, 16, 0.5, 0.5, Taper.Chebyshev(30)), 0.5) { Elements = 160 };
        var match = new PursuitSearch(job, new()).Solve().Best;
        Assert.Equal(160, match.Layout.Count);
        Assert.InRange(match.Nmse, 5e-3, 1.2e-2);
    }

    [Fact]
    public void Look_ahead_wins_on_a_finer_grid()
    {
        var job = new SynthesisJob(Layout.Grid(16, 1, 0.5, 0.5, Taper.Chebyshev(30)), 0.5) { Elements = 10 };
        double Nmse(int branches) => new PursuitSearch(
                job,
                new()
                {
                    LookAhead = branches,
                    CandidateSpacing = 0.05,
                    Refinements = 0,
                }
            ).Solve().Best.Nmse;
        Assert.True(Nmse(15) < 0.8 * Nmse(1), $"{Nmse(15)} against {Nmse(1)}");
    }

    [Fact]
    public void Random_jobs_always_honour_spacing_and_aperture() => Properties.ForRandom(20, random =>
        {
            var reference = Layout.Grid(
                4 + random.Below(4),
                random.Pick([1, 3, 5]),
                0.5,
                0.6,
                random.Pick([Taper.Hann, Taper.Uniform, Taper.Chebyshev(25)])
            );
            var job = new SynthesisJob(reference.Steered(new Point(random.Below(2) * 0.3, 0)), random.Uniform(0.3, 0.7))
            {
                Elements = 1 + random.Below(reference.Count / 2),
                MaxSidelobeDb = random.Pick([-15, double.PositiveInfinity]),
            };
            var pursuit = new PursuitSearch(job, new() { LookAhead = 2, CandidateSpacing = 0.25 });
            foreach (var found in (Findings[])[new RefitSearch(job, 2).Solve(), pursuit.Solve()])
            {
                Assert.InRange(found.Best.Layout.Count, 1, job.Elements.Value);
                Assert.All(found.Best.Layout.Positions, position =>
                    Assert.InRange((reference.Bounds.Clamp(position) - position).Length, 0, 1e-9)
                );
                Assert.InRange(Spacing.Smallest(found.Best.Layout.Positions), job.Spacing.Minimum - 1e-9, double.PositiveInfinity);
            }
        });

    [Fact]
    public void A_steered_reference_from_a_file_keeps_its_beam_and_level()
    {
        var file = Csv.Elements(Layout.Grid(20, 1, 0.5, 0.5, Taper.Chebyshev(30)).Steered(new Point(0.3, 0)), null);
        var result = Jobs.Solve(
            "{kind: synthesis, reference: {file: a.csv}, max_nmse: 1e-4, max_sidelobe: -29.5, starts: 4}",
            new() { ["a.csv"] = Encoding.UTF8.GetBytes(file) }
        );
        Assert.Equal("done", (string)result["status"]);
        Assert.InRange(result.Metric("elements"), 10, 17);
        Assert.Equal(0.3, (double)result["sidelobe_region"]["beam"][0], 1e-6);
    }

    [Fact]
    public void A_goal_out_of_reach_gives_the_nearest_designs_figures() =>
        Assert.Matches(
            @"relax max_nmse from 1\.00e-6 to 0\.\d+\. It has \d+ elements",
            Jobs.Run(Jobs.Parse("{kind: synthesis, reference: {grid: [6, 6]}, min_spacing: 1.2, max_nmse: 1e-6, starts: 2}")).Shortfall
        );

    [Fact]
    public void Refining_after_each_atom_reaches_the_papers_error_at_a_close_spacing()
    {
        var result = Jobs.SolveFault("omp-close-spacing");
        Assert.InRange(result.Metric("nmse"), 0, 2e-4);
        Assert.Equal(result.Metric("nmse"), result["design"]["refinements"].AsArray().Min(step => (double)step), 1e-9);
    }

    [Fact]
    public void A_design_that_saves_no_element_says_so() =>
        Assert.Contains(
            "No element could be saved",
            Jobs.Run(Jobs.Parse("{kind: synthesis, reference: {grid: [5, 5]}, max_nmse: 1e-4, method: omp}")).Summary
        );
}
