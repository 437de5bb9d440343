using ClusterOpt.Algorithms.Weights;

namespace ClusterOpt.Algorithms.Specifications;

/// <summary>Turns a mask and a shaped beam into a specification's ceilings and floors.</summary>
/// <param name="plain">The specification without them.</param>
/// <param name="size">The array's extent, which sets how finely windows are sampled.</param>
/// <param name="isCurved">Whether it stands on a curve.</param>
internal sealed class Masks(Specification plain, Point size, bool isCurved)
{
    public const int MostRows = 32;
    public const double DeepestRowDb = -110;

    private const double MostSamples = 3e6;

    /// <summary>The transition may pass the top of the beam's ripple by this factor, which is rounding.</summary>
    private const double Overshoot = 1.0003;

    private static readonly AngleRange Level = new(0, 0);

    /// <summary>The rules are the mask's rows. A shaped beam adds the sides of its transition, then its ceiling and its floor.</summary>
    public Specification With(IEnumerable<MaskRow> mask, ShapedBeam? beam)
    {
        Rule[] rows = [.. mask.Select((row, i) => Ceiling(row) with { Key = $"mask[{i}].max" })];
        if (beam is null)
            return plain with { Rules = rows };
        var view = plain.View;
        var shape = new Area(beam.Azimuth, beam.Elevation ?? Level);
        var transition = new Area(
            Widened(shape.Azimuth, beam.Transition, Math.Max(view.Azimuth, 90)),
            beam.Elevation is null ? Level : Widened(shape.Elevation, beam.Transition, 90)
        );
        var whole = new Area(view.Azimuths, view.Elevation > 90 ? AngleRange.All : view.Elevations);
        var trough = Scalars.FromAmplitudeDb(-beam.RippleDb);
        return plain with
        {
            Outside = [.. Between(whole, transition).Select(side => Over(side, _ => 1))],
            Top = Over(shape, _ => 1),
            Rules =
            [
                .. rows,
                .. Between(transition, shape).Select(side => new Rule(Over(side, _ => Overshoot), IsShape: true)),
                new(Over(shape, beam.At), IsShape: true),
                new(Over(shape, azimuth => beam.At(azimuth) * trough), IsShape: true, IsFloor: true),
            ],
        };
    }

    /// <summary>With a null on the beam as its last rule, between peaks at about this offset.</summary>
    public Specification WithNull(Specification masked, Point peaks, double depthDb, string? key)
    {
        var (azimuth, elevation) = Bearing.Of(plain.Nominal.Steering);
        var onBeam = Over(new(new(azimuth, azimuth), new(elevation, elevation)), _ => Scalars.FromAmplitudeDb(depthDb));
        return masked with { Peaks = peaks, Rules = [.. masked.Rules, new(onBeam) { Key = key }] };
    }

    /// <summary>What any mask must keep to.</summary>
    public static void Check(IReadOnlyList<MaskRow> mask, bool isLine, double widestAzimuth, Bearing? beam)
    {
        InvalidJobException.Within(mask.Count, 0, MostRows, "mask");
        foreach (var (i, row) in mask.Index())
        {
            row.Azimuth.Check($"mask[{i}].azimuth", widestAzimuth);
            row.Elevation?.Check($"mask[{i}].elevation");
            InvalidJobException.Within(row.MaxDb, DeepestRowDb, 20, $"mask[{i}].max");
            InvalidJobException.Unless(
                !isLine || row.Elevation is null,
                $"mask[{i}].elevation",
                "a line is judged in its own plane; remove this key"
            );
            InvalidJobException.Unless(
                beam is not { } pencil || row.MaxDb >= 0 || !row.Covers(pencil),
                $"mask[{i}]",
                "covers the beam, whose level is 0 dB by definition; move the row or the beam. For a null on the beam, give a weights "
                    + "job beam: {difference: azimuth}"
            );
        }
    }

    /// <summary>The specification of a layout's one beam, with a mask.</summary>
    public Specification OnLayout(IReadOnlyList<MaskRow> mask)
    {
        if (mask.Count == 0)
            return plain;
        Check(mask, plain.IsLine, isCurved ? 180 : 90, Bearing.Of(plain.Nominal.Steering));
        InvalidJobException.Unless(
            plain.Service.Scan.SeenBy(plain.IsLine).IsSingle,
            "mask",
            "holds at fixed directions for one beam, and the job has a scan; give envelope, which follows the beam, "
                + "or one steering as in scan: {azimuth: [20, 20]}"
        );
        var masked = With(mask, null);
        CheckWindows(masked, "mask");
        return masked;
    }

    public static void CheckWindows(Specification specification, string key)
    {
        InvalidJobException.Unless(
            specification.Service.Range is null || !specification.Windows.Any(),
            "range",
            $"cannot go with {key}, which is judged for far sources; remove one of the two"
        );
        InvalidJobException.Unless(
            specification.Windows.Sum(window => window.Count(4)) <= MostSamples,
            key,
            $"its directions times frequencies, at four to a lobe, pass the limit of {MostSamples:0e0}; narrow it or the band"
        );
    }

    private static AngleRange Widened(AngleRange range, double by, double limit) =>
        new(Math.Max(range.From - by, -limit), Math.Min(range.To + by, limit));

    /// <summary>The up to four sides of the frame that an outer area leaves around an inner one.</summary>
    private static IEnumerable<Area> Between(Area outer, Area inner)
    {
        if (outer.Azimuth.From < inner.Azimuth.From)
            yield return outer with
            {
                Azimuth = new(outer.Azimuth.From, inner.Azimuth.From),
            };
        if (inner.Azimuth.To < outer.Azimuth.To)
            yield return outer with
            {
                Azimuth = new(inner.Azimuth.To, outer.Azimuth.To),
            };
        if (outer.Elevation.From < inner.Elevation.From)
            yield return inner with
            {
                Elevation = new(outer.Elevation.From, inner.Elevation.From),
            };
        if (inner.Elevation.To < outer.Elevation.To)
            yield return inner with
            {
                Elevation = new(inner.Elevation.To, outer.Elevation.To),
            };
    }

    private Rule Ceiling(MaskRow row)
    {
        var ceiling = Scalars.FromAmplitudeDb(row.MaxDb);
        return new(Over(new(row.Azimuth, plain.IsLine ? Level : row.Elevation ?? AngleRange.All), _ => ceiling));
    }

    private Window Over(Area area, Func<double, double> wanted) =>
        new(area.Azimuth, area.Elevation, plain.Service with { Beam = plain.Nominal.Steering }, size, wanted)
        {
            DependsOnOffset = plain is { IsLine: true, Mainlobe: not null } && plain.NearlyFolds(isCurved),
        };

    private readonly record struct Area(AngleRange Azimuth, AngleRange Elevation);
}
