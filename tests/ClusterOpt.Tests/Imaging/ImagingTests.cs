using System.Text;
using ClusterOpt.Algorithms.Imaging;

namespace ClusterOpt.Tests.Imaging;

public class ImagingTests
{
    private const string Mra = "kind: imaging\narray: {positions: [-2.5, -2, -1, 0, 1, 2, 2.5]}\n";
    private const string Chebyshev = "psf: {taper: {name: chebyshev, sidelobes: -40}}\n";

    private static readonly Point[] Senders = new RandomStream(1).Layout(5, 2).Positions,
        Listeners = new RandomStream(2).Layout(4, 2).Positions;
    private static readonly ImagingJob Irregular = new(Senders, Listeners, DesiredPsf.Tapered(Senders, Listeners, Taper.Hamming, (7, 5)));

    [Fact]
    public void The_model_and_its_gradient_match_the_definition()
    {
        var phases = new RandomStream(3).Normals(27);
        foreach (var model in (PsfModel[])[new PsfModel<Lanes512<double>>(Irregular, 3), new PsfModel<NativeLanes<double>>(Irregular, 3)])
        {
            Numbers.AssertGradient(
                (x, gradient) =>
                {
                    model.SetPhases(x);
                    var squared = model.Fit();
                    model.Gradient(gradient);
                    return squared;
                },
                phases,
                1e-5
            );
            model.SetPhases(phases);
            var error = Math.Sqrt(model.Fit()) / Irregular.Norm;
            Assert.Equal(error, model.ToImages(phases).Cost, 1e-12);
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_Jacobian_gives_the_gradient_of_the_error(bool digital)
    {
        var fit = new PsfFit(PsfModel.Create(Irregular, 2), digital);
        Numbers.AssertGradient(
            (x, gradient) =>
            {
                var cost = fit.Settle(x);
                fit.Linearise(x, new Dense<double>(x.Length, x.Length), gradient);
                return cost / 2;
            },
            fit.Variables(new RandomStream(4).Normals(18))
        );
    }

    [Fact]
    public void Theorem_1_reconstructs_random_matrices() => Properties.ForRandom(20, random =>
        {
            var (rows, columns) = (1 + random.Below(8), 1 + random.Below(8));
            var matrix = MathNet.Numerics.LinearAlgebra.CreateMatrix.Dense(rows, columns, (_, _) => random.ComplexNormal());
            var svd = matrix.Svd();
            var images = svd
                .S.SelectMany((value, k) => ClosedForm.Analog(svd.VT.Row(k).ToArray(), (svd.U.Column(k) * value).ToArray()))
                .ToArray();
            Assert.Equal(4 * Math.Min(rows, columns), images.Length);
            Assert.All(matrix.EnumerateIndexed(), entry =>
                Assert.InRange(
                    (
                        entry.Item3
                        - images
                            .Select(image =>
                                Complex.FromPolarCoordinates(image.Gain, image.Phases[entry.Item2] + image.Phases[columns + entry.Item1])
                            )
                            .Aggregate(Complex.Add)
                    ).Magnitude,
                    0,
                    1e-13
                )
            );
        });

    [Theory]
    [InlineData("kind: imaging\narray: {grid: 11}\n", "tolerance: 1e-8", 2, 1)]
    [InlineData(Mra, "tolerance: 1e-8", 3, 2)]
    [InlineData(Mra, "tolerance: 1e-4\nmethod: closed-form", 8, 2)]
    public void The_fewest_images_give_the_desired_sidelobes(string array, string goal, int images, int digital)
    {
        var result = Jobs.Solve(array + Chebyshev + goal);
        Assert.Equal(
            ("done", images, digital),
            ((string)result["status"], (int)result.Metric("images"), (int)result.Metric("digital_images"))
        );
        Assert.Equal(-40, result.Metric("peak_sidelobe_db"), 0.05);
    }

    [Fact]
    public void The_boundary_of_a_square_is_exact_with_nine_images()
    {
        var boundary = Layout.Grid(9, 9, 0.5, 0.5).Positions.Where(p => Math.Max(Math.Abs(p.X), Math.Abs(p.Y)) == 2).ToArray();
        var model = PsfModel.Create(
            new ImagingJob(boundary, boundary, DesiredPsf.Tapered(boundary, boundary, Taper.Chebyshev(40), (17, 17))),
            9
        );
        Assert.InRange(model.ToImages(new DampedLeastSquares().Phases(model, 1e-8, new RandomStream(1))).Cost, 0, 1e-8);
    }

    [Fact]
    public void The_discrete_search_beats_rounding_and_the_table_holds_its_phases()
    {
        var result = Jobs.Run(Jobs.Parse(Mra + Chebyshev + "images: 4\nphase_bits: 5\nstarts: 2"));
        var rows = result.Files["images.csv"].TrimEnd().Split('\n').Select(line => line.Split(',')).ToArray();
        Assert.Equal(["image", "gain_re", "gain_im", "tx0_deg"], rows[0][..4]);
        Assert.All(rows[1..].SelectMany(row => row[3..]), phase =>
            Assert.Equal(0, double.Parse(phase, System.Globalization.CultureInfo.InvariantCulture) % 11.25)
        );

        var line = Layout.Grid(5, 1, 0.5, 0.5).Positions;
        var (model, random) = (
            PsfModel.Create(new ImagingJob(line, line, DesiredPsf.Tapered(line, line, Taper.Hamming, (31, 1))), 3),
            new RandomStream(1)
        );
        var exact = new DampedLeastSquares().Phases(model, 0, random);
        model.SetPhases([.. exact.Select(phase => Math.Round(phase * 8 / Math.Tau) * Math.Tau / 8)]);
        var rounded = model.Fit();
        model.SetPhases(new QuantisedImages(model, 3).Quantise(exact, random));
        Assert.InRange(model.Fit(), 0, 0.5 * rounded);
    }

    [Fact]
    public void Holes_that_put_the_tolerance_out_of_reach_are_named() =>
        Assert.Contains(
            "holes at 1.5, 3, 3.5 wavelengths",
            Jobs.Run(Jobs.Parse("kind: imaging\narray: {positions: [0, 0.5, 2]}\ntolerance: 1e-6\nstarts: 4\n" + Chebyshev)).Shortfall
        );

    [Fact]
    public void Samples_from_a_file_are_matched()
    {
        var wanted = Layout.Grid(21, 1, 0.5, 0.5, Taper.Chebyshev(35)).Steered(new Point(0.25, 0));
        var samples = Scalars.Spaced(-90, 90, 61).Select(angle => (angle, field: wanted.Field(Scalars.SinDegrees(angle), 0)));
        var text =
            "Angle (deg);Real;Imag\n"
            + string.Concat(samples.Select(sample => $"{sample.angle};{sample.field.Real};{sample.field.Imaginary}\n"));
        var result = Jobs.Solve(Mra + "psf: {file: psf.csv}\ntolerance: 1e-8", new() { ["psf.csv"] = Encoding.UTF8.GetBytes(text) });
        Assert.Equal("done", (string)result["status"]);
        Assert.Equal(-35, result.Metric("peak_sidelobe_db"), 0.001);
    }

    [Fact]
    public void Too_few_angles_cannot_hide_the_error_between_them()
    {
        var result = Jobs.SolveFault("imaging-few-angles");
        Assert.Equal("unmet", (string)result["status"]);
        Assert.True(result.Metric("relative_error") > 0.01 && result.Metric("fitted_error") < 1e-8);
        Assert.Contains("raise angles", (string)result["shortfall"]);
    }
}
