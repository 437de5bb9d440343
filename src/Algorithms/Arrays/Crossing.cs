namespace ClusterOpt.Algorithms.Arrays;

/// <summary>A layout from two of one size: one parent's elements on one side of a cut, and the other's beyond it.</summary>
internal static class Crossing
{
    /// <summary>
    /// The cut is straight or a circle. Parents whose elements come in orbits are cut by a circle, which keeps those whole.
    /// </summary>
    public static Layout Of(Layout first, Layout second, Point centre, int folds, RandomStream random)
    {
        var (isRound, way) = (folds > 1 || random.Below(3) == 0, Point.Polar(1, random.Uniform(0, Math.Tau)));
        var orbits = first.Count / folds;
        double Side(Point point) => isRound ? (point - centre).Length : (point - centre).Dot(way);
        IEnumerable<(Point Position, Complex Weight)> Sorted(Layout layout) =>
            layout
                .Positions.Zip(layout.Weights)
                .Chunk(folds)
                .Take(orbits)
                .OrderBy(orbit => Side(orbit[0].First))
                .SelectMany(orbit => orbit);
        var cut = folds * (int)Math.Round(orbits * random.Uniform(0.25, 0.75));
        (Point Position, Complex Weight)[] child =
        [
            .. Sorted(first).Take(cut),
            .. Sorted(second).Skip(cut),
            .. first.Positions.Zip(first.Weights).Skip(orbits * folds),
        ];
        return new Layout([.. child.Select(element => element.Position)], [.. child.Select(element => element.Weight)]);
    }
}
