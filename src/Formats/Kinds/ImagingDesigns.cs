using ClusterOpt.Algorithms.Imaging;
using ClusterOpt.Formats.Reports;
using ClusterOpt.Formats.Results;

namespace ClusterOpt.Formats.Kinds;

/// <summary>Measures and draws a set of images.</summary>
internal sealed class ImagingDesigns(ImagingJob job)
{
    private const int HolesNamed = 12;

    public Design Measure(ImagingDraft draft)
    {
        var (realised, error, holes) = (job.Realised(draft.Images), job.RelativeError(draft.Images), job.Holes());
        var region = new SidelobeRegion(1, null, job.Psf.Coarray is null ? Sidelobes.FindBeam(realised, job.IsLine) : default, job.IsLine);
        var metrics = ArrayMetrics.Of(realised, region, withScan: false);
        return new Design(
            Json.Object(
                new
                {
                    Images = draft.Images.Length,
                    RelativeError = error,
                    draft.DigitalImages,
                    metrics.PeakSidelobeDb,
                    DesiredSidelobeDb = job.Psf.Coarray is { } coarray ? Sidelobes.Peak(coarray, region)?.LevelDb : null,
                }
            ),
            Json.Object(
                new
                {
                    draft.Images,
                    job.Transmit,
                    job.Receive,
                    Holes = holes,
                    draft.Curve,
                    draft.DigitalCurve,
                }
            )
        )
        {
            Tables = { [ResultFiles.Images] = Table(draft.Images) },
            Headlines =
            [
                new("images", AtMost: job.Images),
                new("relative_error", AtMost: job.Tolerance),
                new("digital_images"),
                new("peak_sidelobe_db"),
                new("desired_sidelobe_db"),
            ],
            Shortfall = Design.Misses(("tolerance", error, job.Tolerance ?? double.PositiveInfinity)) is { } missed
                ? Cause(draft, holes) + missed
                : null,
            Notes = job.Tolerance is null && holes.Length > 0 && draft.ErrorFloor > 1e-8 ? [Blame(holes, draft.ErrorFloor)] : [],
            Figures = () =>
                [
                    Elements(realised),
                    Psf(realised),
                    .. job.IsLine ? [] : ArrayFigures.Pattern(realised, region, metrics).Take(1),
                    Errors(draft),
                ],
        };
    }

    private static string Table(Image[] images) =>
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

    private string Cause(ImagingDraft draft, Point[] holes) =>
        !(draft.ErrorFloor > job.Tolerance) ? ""
        : holes.Length > 0 ? $"{Blame(holes, draft.ErrorFloor)} Add elements that fill them; or "
        : "No weights on this sum co-array give that function. Enlarge the array; or ";

    private string Blame(Point[] holes, double floor)
    {
        string Name(Point hole) => job.IsLine ? Headline.Number(hole.X) : $"({Headline.Number(hole.X)}, {Headline.Number(hole.Y)})";
        var more = holes.Length > HolesNamed ? $" and {holes.Length - HolesNamed} more" : "";
        return $"The sum co-array has holes at {string.Join(", ", holes.Take(HolesNamed).Select(Name))}{more} wavelengths, "
            + $"so no number of images has an error below {Headline.Number(floor)}.";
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

    private Figure Errors(ImagingDraft draft)
    {
        static Curve Of(string name, ErrorPoint[] curve) =>
            new(name, curve.Select(point => new Point(point.Images, Charts.OnLogScale(point.RelativeError))), Stroke.Marked);
        return new Figure(
            "Error against image count",
            "The best start at each count tried. Digital fits stop once they match the analog design.",
            Charts.Plot(
                new Scale("images", IsWhole: true),
                new Scale("relative error", IsLog: true),
                [
                    Of("analog", draft.Curve),
                    Of("digital", draft.DigitalCurve),
                    .. job.Tolerance is { } tolerance ? [Charts.Level("tolerance", tolerance, 1, draft.Curve[^1].Images)] : (Curve[])[],
                ]
            )
        );
    }
}
