using ClusterOpt.Algorithms.Weights;

namespace ClusterOpt.Formats.Reports;

/// <summary>A pattern before and after weighting, under its mask.</summary>
internal static class MaskCharts
{
    private const int Points = 1441;

    private static readonly Point Gap = new(double.NaN, double.NaN);

    /// <summary>
    /// The cut in azimuth through the beam, and one more for each elevation at which the mask has rows of its own. For a line along y
    /// or a difference in elevation the two angles change places.
    /// </summary>
    public static IEnumerable<Figure> Of(WeightsJob job, WeightsDesign design)
    {
        static double Middle(AngleRange range) => (range.From + range.To) / 2;
        var through =
            InElevation(job) ? job.Steer.Azimuth
            : job.Beam?.Elevation is { } range ? Middle(range)
            : Bearing.Of(job.Specification.Nominal.Steering).Elevation;
        var elsewhere = RowsOf(job).Where(row => !Crosses(row, through)).Select(row => Middle(row.Elevation ?? default));
        return elsewhere.Prepend(through).Distinct().Take(4).Select(elevation => Cut(job, design, elevation));
    }

    private static bool InElevation(WeightsJob job) => job.Geometry.IsColumn || job.Difference?.InElevation == true;

    private static IEnumerable<MaskRow> RowsOf(WeightsJob job) =>
        InElevation(job) ? job.Mask.Select(row => new MaskRow(row.Elevation ?? AngleRange.All, row.MaxDb, row.Azimuth)) : job.Mask;

    private static bool Crosses(MaskRow row, double elevation) =>
        row.Elevation is not var (from, to) || (from <= elevation && elevation <= to);

    private static Figure Cut(WeightsJob job, WeightsDesign design, double held)
    {
        var (service, widest) = (job.Specification.Service, job.Specification.View.Azimuth > 90 ? 180 : 90);
        var (angles, inCase) = (Scalars.Spaced(-widest, widest, Points), job.Specification.Nominal);
        var isColumn = InElevation(job);
        Bearing Towards(double angle) => isColumn ? new(held, angle) : new(angle, held);
        Point[] Levels(Complex[] taper)
        {
            var field = job.Requirements.Field(taper);
            var fields = Array.ConvertAll(angles, angle => field(new(Towards(angle).Direction, inCase)));
            var beam = job.Difference is null ? inCase.Steering : job.Drive(taper).In(inCase).Beam;
            var reference = Math.Max(job.Specification.Top?.Extremes(field)[0].Level ?? field(new(beam, inCase)), 1e-150);
            return [.. angles.Zip(fields, (angle, level) => new Point(angle, Scalars.PowerDb(Scalars.Square(level / reference))))];
        }
        var given = GivenArrays.TaperOf(job.Geometry, job.Array.Weights, service.Beam);
        IEnumerable<Point> mask = [.. Outline([.. RowsOf(job).Where(row => Crosses(row, held))])];
        if (job.Beam is { } shaped && !isColumn)
        {
            IEnumerable<Point> Shape(double below) =>
                shaped.Levels.Select(point => new Point(point.Azimuth, 20 * Math.Log10(shaped.At(point.Azimuth)) - below)).Append(Gap);
            mask = [.. mask, .. Shape(0), .. Shape(shaped.RippleDb)];
        }
        var floor = 10 * Math.Floor(job.Mask.Select(row => row.MaxDb).Append(Math.Max(design.PeakSidelobeDb, -140) - 10).Min() / 10) - 10;
        Curve[] curves =
        [
            new("after", Levels(design.Taper)),
            new(mask.Any() ? "mask" : null, mask),
            new("before", Levels([.. job.Working.Select(n => given[n])]), Stroke.Dashed),
            Charts.Level("peak sidelobe", design.PeakSidelobeDb, -widest, widest),
        ];
        return new Figure(
            job.IsLine
                ? "Pattern and mask"
                : FormattableString.Invariant($"Pattern and mask at {(isColumn ? "azimuth" : "elevation")} {held:0.#}°"),
            "At the design frequency, with the element's pattern and without the failed elements. Each curve is relative to its own "
                + (
                    job.Difference is not null ? "peak."
                    : job.Beam is null ? "level towards the steering."
                    : "highest level within the shape."
                ),
            Charts.Plot(
                new Scale($"{(isColumn ? "elevation" : "azimuth")} (degrees)", -widest, widest),
                Charts.Levels(floor, curves),
                curves
            )
        );
    }

    /// <summary>The lowest ceiling at each angle. Rows that meet are joined by a step, and a free end has a short upright.</summary>
    public static IEnumerable<Point> Outline(MaskRow[] rows)
    {
        const double Upright = 5;
        double? Ceiling(double angle) => rows.Where(row => row.Azimuth.Holds(angle)).Min(row => (double?)row.MaxDb);
        foreach (var edge in rows.SelectMany(row => new[] { row.Azimuth.From, row.Azimuth.To }).Distinct().Order())
        {
            var at = Ceiling(edge) ?? 0;
            var after = Ceiling(Math.BitIncrement(edge));
            yield return new(edge, Ceiling(Math.BitDecrement(edge)) ?? at + Upright);
            yield return new(edge, at);
            yield return new(edge, after ?? at + Upright);
            if (after is null)
                yield return Gap;
        }
    }
}
