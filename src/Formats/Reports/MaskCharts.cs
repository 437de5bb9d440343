using ClusterOpt.Algorithms.Weights;

namespace ClusterOpt.Formats.Reports;

/// <summary>A pattern before and after weighting, under its mask.</summary>
internal static class MaskCharts
{
    private const int Points = 1441;

    /// <summary>The cut in azimuth through the beam, and one more for each elevation at which the mask has rows of its own.</summary>
    public static IEnumerable<Figure> Of(WeightsJob job, WeightsDesign design)
    {
        static double Middle(AngleRange range) => (range.From + range.To) / 2;
        var through = job.Beam?.Elevation is { } range ? Middle(range) : job.Steer.Elevation;
        var elsewhere = job.Mask.Where(row => !Crosses(row, through)).Select(row => Middle(row.Elevation ?? default));
        return elsewhere.Prepend(through).Distinct().Take(4).Select(elevation => Cut(job, design, elevation));
    }

    public static Figure Phases(Layout layout) =>
        new(
            "Phases",
            "As applied, with the steering.",
            Charts.Plot(
                new Scale("element", IsWhole: true),
                new Scale("phase (degrees)", -190, 190),
                new Curve(
                    null,
                    layout.Weights.Index().Where(w => w.Item != 0).Select(w => new Point(w.Index, double.RadiansToDegrees(w.Item.Phase))),
                    Stroke.Dots
                )
            )
        );

    private static bool Crosses(MaskRow row, double elevation) =>
        row.Elevation is not var (from, to) || (from <= elevation && elevation <= to);

    private static Figure Cut(WeightsJob job, WeightsDesign design, double elevation)
    {
        var (service, widest) = (job.Specification.Service, job.Specification.View.Azimuth > 90 ? 180 : 90);
        var (azimuths, inCase) = (Scalars.Spaced(-widest, widest, Points), job.Specification.Nominal);
        Point[] Levels(Complex[] taper, double? beam)
        {
            var field = job.Requirements.Field(taper);
            var fields = Array.ConvertAll(azimuths, azimuth => field(new(new Bearing(azimuth, elevation).Direction, inCase)));
            var reference = Math.Max(beam ?? (job.Beam is null ? field(new(service.Beam, inCase)) : fields.Max()), 1e-150);
            return [.. azimuths.Zip(fields, (azimuth, level) => new Point(azimuth, Scalars.PowerDb(Scalars.Square(level / reference))))];
        }
        var given = GivenArrays.TaperOf(job.Geometry, job.Array.Weights, service.Beam);
        var gap = new Point(double.NaN, double.NaN);
        IEnumerable<Point> mask = job
            .Mask.Where(row => Crosses(row, elevation))
            .SelectMany(row =>
                (Point[])
                    [
                        new(row.Azimuth.From, 0),
                        new(row.Azimuth.From, row.MaxDb),
                        new(row.Azimuth.To, row.MaxDb),
                        new(row.Azimuth.To, 0),
                        gap,
                    ]
            );
        if (job.Beam is { } shaped)
        {
            IEnumerable<Point> Shape(double below) =>
                shaped.Levels.Select(point => new Point(point.Azimuth, 20 * Math.Log10(shaped.At(point.Azimuth)) - below)).Append(gap);
            mask = [.. mask, .. Shape(0), .. Shape(shaped.RippleDb)];
        }
        var floor = 10 * Math.Floor(job.Mask.Select(row => row.MaxDb).Append(Math.Max(design.PeakSidelobeDb, -140) - 10).Min() / 10) - 10;
        return new Figure(
            job.IsLine ? "Pattern and mask" : FormattableString.Invariant($"Pattern and mask at elevation {elevation:0.#}°"),
            "At the design frequency, with the element's pattern and without the failed elements.",
            Charts.Plot(
                new Scale("azimuth (degrees)", -widest, widest),
                new Scale("level (dB)", floor, 3),
                new Curve("after", Levels(design.Taper, design.BeamField)),
                new Curve(mask.Any() ? "mask" : null, mask),
                new Curve("before", Levels([.. job.Working.Select(n => given[n])], null), Stroke.Dashed),
                Charts.Level("peak sidelobe", design.PeakSidelobeDb, -widest, widest)
            )
        );
    }
}
