namespace ClusterOpt.Algorithms.Measurements;

/// <summary>Levels of an array as it might be built, for any elements.</summary>
/// <param name="array">The array as designed.</param>
/// <param name="specification">What is asked.</param>
/// <param name="errors">How the built ones differ.</param>
/// <param name="seed">Draws them.</param>
internal sealed class BuiltArrays(DrivenArray array, Specification specification, ElementErrors errors, long seed)
{
    /// <summary>In modelled microseconds: all trials of one figure.</summary>
    private const double Budget = 2e6;

    private ArrayGeometry Geometry => array.Response.Geometry;

    public ErrorSpread PeakSidelobe()
    {
        var designed = new LobeSearch(array.Response, specification, Thoroughness.Ranking);
        double LevelDb(RandomStream random)
        {
            var built = Build(random);
            double PeakDb(Direction? only, Complex[] taper)
            {
                var asked = only is { } beam ? specification with { Service = specification.Service.At(beam) } : specification;
                var search = errors.Position == 0 && only is null ? designed : new(built.Response, asked, Thoroughness.Ranking);
                return search.Peak(taper)?.LevelDb ?? Scalars.FloorDb;
            }
            return errors.Worst(specification, Geometry.Positions, array.Taper, built.Taper, random, PeakDb);
        }
        return ErrorSpread.Draw(Budget / (designed.Work * (errors is { Position: 0, PhaseBits: null } ? 2 : 10)), seed, LevelDb);
    }

    /// <summary>The highest level in a window, over the level that it wants.</summary>
    public ErrorSpread Over(Window window)
    {
        double LevelDb(RandomStream random)
        {
            var built = Build(random);
            var rounded = built with { Taper = errors.Rounded(Geometry.Positions, array.Taper, built.Taper, specification.Service.Beam) };
            CasePattern? last = null;
            double Field(Observation seen) =>
                Math.Sqrt((last = last?.Case == seen.Case ? last : rounded.In(seen.Case)).Level(seen.Direction));
            return Scalars.PowerDb(Scalars.Square(window.Extremes(Field)[0].Level));
        }
        var perField = 1 + 0.02 * Geometry.Count * (specification.Service.Band.Fraction > 0 ? 4 : 1);
        return ErrorSpread.Draw(Budget / specification.Rules.Length / (window.Count(8) * perField), seed, LevelDb);
    }

    private DrivenArray Build(RandomStream random)
    {
        var built = errors.Apply(new Layout(Geometry.InPlane, array.Taper), specification.IsLine, random);
        Direction[] moved = [.. built.Positions.Zip(Geometry.Positions, (p, was) => new Direction(p.X, p.Y, was.W))];
        return new(errors.Position == 0 ? array.Response : specification.Response(new(moved, Geometry.Normals)), built.Weights);
    }
}
