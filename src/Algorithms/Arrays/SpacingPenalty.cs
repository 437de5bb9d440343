namespace ClusterOpt.Algorithms.Arrays;

/// <summary>The squared depths by which points crowd each other or leave the aperture. It remembers near pairs between calls.</summary>
internal sealed class SpacingPenalty(Spacing spacing, int count)
{
    private readonly double _skin = Math.Max(0.5, spacing.Minimum / 2);
    private readonly List<(int First, int Second)> _near = [];
    private Point[]? _listedAt;

    /// <summary>Adds the gradient for <see cref="Coordinates"/> x and returns the penalty.</summary>
    public double Add(double[] x, double[] gradient, double stiffness, double margin = 0)
    {
        var limit = spacing.Minimum + margin;
        var sum = 0.0;
        foreach (var (i, j) in NearPairs(x))
        {
            var gap = Coordinates.At(x, count, i) - Coordinates.At(x, count, j);
            if (gap.LengthSquared >= limit * limit)
                continue;
            var distance = gap.Length;
            var push = (distance > 0 ? gap * (1 / distance) : new Point(1, 0)) * (2 * stiffness * (distance - limit));
            sum += Scalars.Square(limit - distance);
            Coordinates.Add(gradient, count, i, push);
            Coordinates.Add(gradient, count, j, push * -1);
        }
        for (var i = 0; i < count; i++)
        {
            var point = Coordinates.At(x, count, i);
            var outside = point - spacing.Aperture.Nearest(point);
            sum += outside.LengthSquared;
            Coordinates.Add(gradient, count, i, outside * (2 * stiffness));
        }
        return stiffness * sum;
    }

    /// <summary>Every pair that is too close, among others. The list holds until a point has moved almost half the skin.</summary>
    public List<(int First, int Second)> NearPairs(double[] x)
    {
        var stale = _listedAt is null;
        for (var i = 0; i < count && !stale; i++)
            stale = !((Coordinates.At(x, count, i) - _listedAt![i]).LengthSquared <= Scalars.Square(0.45 * _skin));
        if (!stale)
            return _near;
        var points = _listedAt = Coordinates.Unpack(x, count);
        var order = Enumerable.Range(0, count).ToArray();
        Array.Sort(x[..count], order);
        var reach = spacing.Minimum + _skin;
        _near.Clear();
        for (var a = 0; a < count; a++)
        {
            for (var b = a + 1; b < count && points[order[b]].X - points[order[a]].X < reach; b++)
            {
                if ((points[order[a]] - points[order[b]]).LengthSquared < reach * reach)
                    _near.Add((order[a], order[b]));
            }
        }
        return _near;
    }
}
