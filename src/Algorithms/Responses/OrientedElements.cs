using System.Runtime.CompilerServices;

namespace ClusterOpt.Algorithms.Responses;

/// <summary>
/// One pattern, turned to each element's normal. An element's own y is as near to the array's as it can be. The fields are added as
/// if they had one polarisation.
/// </summary>
internal sealed class OrientedElements
{
    private readonly ElementPattern _pattern;
    private readonly (Direction X, Direction Y, Direction Z)[] _frames;
    private readonly int[] _frameOf;

    public OrientedElements(ElementPattern pattern, Direction[] normals)
    {
        var distinct = normals.Distinct().Index().ToDictionary(each => each.Item, each => each.Index);
        _pattern = pattern;
        _frames = [.. distinct.Keys.Select(Frame)];
        _frameOf = Array.ConvertAll(normals, normal => distinct[normal]);
    }

    /// <summary>An element's own axes.</summary>
    public static (Direction X, Direction Y, Direction Z) Frame(Direction normal)
    {
        var x = new Direction(0, 1, 0).Cross(normal);
        x = x.Length > 1e-9 ? x.Unit() : new Direction(1, 0, 0);
        return (x, normal.Cross(x), normal);
    }

    /// <summary>Multiplies each element's phasor by its pattern.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(Direction direction, double frequency, Complex[] phasors)
    {
        var fields = new double[_frames.Length];
        for (var i = 0; i < fields.Length; i++)
        {
            var (x, y, z) = _frames[i];
            fields[i] = _pattern.At(new Direction(direction.Dot(x), direction.Dot(y), direction.Dot(z)), frequency);
        }
        for (var n = 0; n < phasors.Length; n++)
            phasors[n] *= fields[_frameOf[n]];
    }
}
