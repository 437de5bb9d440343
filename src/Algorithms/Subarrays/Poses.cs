namespace ClusterOpt.Algorithms.Subarrays;

/// <summary>Where tiles stand.</summary>
/// <param name="Centres">The centres of their modules.</param>
/// <param name="Angles">In radians, anticlockwise. Null if none is turned.</param>
internal sealed record Poses(Point[] Centres, double[]? Angles = null)
{
    public static implicit operator Poses(Point[] centres) => new(centres);

    /// <summary>The unit vector of a tile's own x.</summary>
    public Point Axis(int tile) => Angles is null ? new Point(1, 0) : Point.Polar(1, Angles[tile]);

    public bool SameAs(Poses? other) =>
        other is not null && Centres.SequenceEqual(other.Centres) && (Angles ?? []).SequenceEqual(other.Angles ?? []);

    /// <summary>Applies what reorders or mixes layouts. Each tile's angle travels with it, as the layout's weight.</summary>
    public Poses Rearranged(Func<Layout, Layout> rearrange)
    {
        var layout = rearrange(AsLayout());
        return new(layout.Positions, Angles is null ? null : [.. layout.Weights.Select(weight => weight.Real)]);
    }

    public Layout AsLayout() => Layout.Real(Centres, Angles ?? new double[Centres.Length]);
}
