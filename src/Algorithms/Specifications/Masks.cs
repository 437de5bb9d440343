using ClusterOpt.Algorithms.Weights;

namespace ClusterOpt.Algorithms.Specifications;

/// <summary>Turns a mask and a shaped beam into a specification's ceilings and floors.</summary>
/// <param name="plain">The specification without them.</param>
/// <param name="size">The array's extent, which sets how finely windows are sampled.</param>
/// <param name="isCurved">Whether it stands on a curve.</param>
internal sealed class Masks(Specification plain, Point size, bool isCurved)
{
    /// <summary>The transition may pass the top of the beam's ripple by this factor, which is rounding.</summary>
    private const double Overshoot = 1.0003;

    private static readonly AngleRange Level = new(0, 0);

    /// <summary>The rules are the mask's rows. A shaped beam adds the sides of its transition, then its ceiling and its floor.</summary>
    public Specification With(IEnumerable<MaskRow> mask, ShapedBeam? beam)
    {
        Rule[] rows = [.. mask.Select(Ceiling)];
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
            DependsOnOffset = plain is { IsLine: true, Mainlobe: not null } && plain.Folds(isCurved),
        };

    private readonly record struct Area(AngleRange Azimuth, AngleRange Elevation);
}
