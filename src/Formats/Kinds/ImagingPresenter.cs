using ClusterOpt.Algorithms.Imaging;
using ClusterOpt.Formats.Reports;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Kinds;

/// <summary>The files and pictures of a set of images.</summary>
internal sealed class ImagingPresenter(ImagingJob job, ImagingDesign design)
{
    private const int HolesNamed = 12;

    public Presentation Present()
    {
        var (realised, metrics) = (design.Realised, design.Metrics);
        return new Presentation(
            Json.Object(
                new
                {
                    Images = design.Images.Count,
                    design.RelativeError,
                    design.FittedError,
                    design.DigitalImages,
                    metrics.PeakSidelobeDb,
                    design.DesiredSidelobeDb,
                }
            ),
            Json.Object(
                new
                {
                    design.Images,
                    job.Transmit,
                    job.Receive,
                    design.Holes,
                    design.Curve,
                    design.DigitalCurve,
                }
            )
        )
        {
            Tables = { [FileNames.Images] = Table(design.Images) },
            Headlines =
            [
                new("images", AtMost: job.Images),
                new("relative_error", AtMost: job.Tolerance),
                new("digital_images"),
                new("peak_sidelobe_db"),
                new("desired_sidelobe_db"),
            ],
            Shortfall = Presentation.Relaxation(design) is { } missed ? Cause() + missed : null,
            Notes =
            [
                .. job.Tolerance is null && design.Holes.Count > 0 && design.ErrorFloor > 1e-8 ? [Blame()] : (string[])[],
                .. design.IsUndersampled ? [Undersampling()] : (string[])[],
            ],
            Figures = () =>
                [
                    Elements(realised),
                    Psf(realised),
                    .. job.IsLine ? [] : ArrayFigures.Pattern(realised, design.Region, metrics).Take(1),
                    Errors(),
                ],
        };
    }

    private static string Table(IReadOnlyList<Image> images) =>
        Csv.Table(
            string.Join(
                ',',
                [
                    "image",
                    "gain_re",
                    "gain_im",
                    .. images[0].TxPhases.Select((_, k) => $"tx{k}_deg"),
                    .. images[0].RxPhases.Select((_, k) => $"rx{k}_deg"),
                ]
            ),
            images.Select((image, q) => (double[])[q, image.Gain.Real, image.Gain.Imaginary, .. image.TxPhases, .. image.RxPhases])
        );

    private string Cause() =>
        design.RelativeError > design.FittedError ? $"{Undersampling()} Or "
        : !(design.ErrorFloor > job.Tolerance) ? ""
        : design.Holes.Count > 0 ? $"{Blame()} Add elements that fill them; or "
        : "No weights on this sum co-array give that function. Enlarge the array; or ";

    private string Undersampling() =>
        job.Psf.Coarray is null
            ? $"The file's {job.Psf.Values.Length} samples are fewer than the co-array's {design.Realised.Count} points, so the error "
                + "says nothing of the function between them; give more samples."
            : $"The error is {Headline.Number(design.FittedError)} at the fitted angles, but they are too few to hold the function "
                + "between them; raise angles, or leave it out.";

    private string Blame()
    {
        var holes = design.Holes;
        string Name(Point hole) => job.IsLine ? Headline.Number(hole.X) : $"({Headline.Number(hole.X)}, {Headline.Number(hole.Y)})";
        var more = holes.Count > HolesNamed ? $" and {holes.Count - HolesNamed} more" : "";
        return $"The sum co-array has holes at {string.Join(", ", holes.Take(HolesNamed).Select(Name))}{more} wavelengths, "
            + $"so no number of images has an error below {Headline.Number(design.ErrorFloor)}."
            + (job.Psf.Coarray is null ? "" : " A taper's target lies on a half-wave grid; for another pitch, give psf a file.");
    }

    private Figure Elements(Layout realised)
    {
        Curve Of(string name, Point[] points, int row, Stroke stroke) =>
            new(name, points.Select(p => job.IsLine ? p with { Y = row } : p), stroke);
        var plot = Charts.Plot(
            new Scale("x (wavelengths)"),
            job.IsLine ? new Scale("", -0.5, 2.5) : new Scale("y (wavelengths)"),
            Of("transmit", job.Transmit, 2, Stroke.Dots),
            Of("receive", job.Receive, 1, job.IsLine ? Stroke.Dots : Stroke.Ring)
        );
        plot.Axes[1].IsAxisVisible = !job.IsLine;
        plot.Draw(Of("sum co-array", realised.Positions, 0, Stroke.Dots), OxyPlot.OxyColor.FromAColor(110, Charts.Grey));
        return new Figure("Layout", "The sum co-array holds the sum of every transmitter's position and every receiver's.", plot);
    }

    private Figure Psf(Layout realised)
    {
        var angles = Scalars.Spaced(-90, 90, 1441);
        var peak = job.Psf.Values.Max(Phasors.Power);
        var nearestCut = job.Psf.Directions.MinBy(q => Math.Abs(q.Y)).Y;
        IEnumerable<Point> Cut(Layout layout)
        {
            var pattern = new Pattern(layout);
            return angles.Select(angle => new Point(
                angle,
                Scalars.PowerDb(pattern.Power(new Point(Scalars.SinDegrees(angle), nearestCut)) / peak)
            ));
        }
        var desired = job.Psf.Coarray is { } coarray
            ? new Curve("desired", Cut(coarray), Stroke.Dashed)
            : new Curve(
                "desired",
                job.Psf.Directions.Zip(job.Psf.Values)
                    .Where(sample => sample.First.Y == nearestCut)
                    .Select(sample => new Point(Scalars.AsinDegrees(sample.First.X), Scalars.PowerDb(sample.Second.Power() / peak))),
                Stroke.Dots
            );
        return new Figure(
            "Point spread function",
            $"Desired and realised, on a finer grid than the fit's{(job.IsLine ? "" : ", along u")}.",
            Charts.Plot(
                new Scale("angle from broadside (°)", -90, 90),
                new Scale("level (dB)", -80, 3),
                new Curve("realised", Cut(realised)),
                desired
            )
        );
    }

    private Figure Errors()
    {
        static Curve Of(string name, IEnumerable<ErrorPoint> curve) =>
            new(name, curve.Select(point => new Point(point.Images, Charts.OnLogScale(point.RelativeError))), Stroke.Marked);
        return new Figure(
            "Error against image count",
            "The best start at each count tried. Digital fits stop once they match the analog design.",
            Charts.Plot(
                new Scale("images", IsWhole: true),
                new Scale("relative error", IsLog: true),
                [
                    Of("analog", design.Curve),
                    Of("digital", design.DigitalCurve),
                    .. job.Tolerance is { } tolerance ? [Charts.Level("tolerance", tolerance, 1, design.Curve[^1].Images)] : (Curve[])[],
                ]
            )
        );
    }
}
