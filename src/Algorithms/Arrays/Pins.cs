namespace ClusterOpt.Algorithms.Arrays;

/// <summary>Positions that do not move. In a layout they come first, in the order given.</summary>
internal sealed class Pins(IReadOnlyList<Point> points)
{
    public static readonly Pins None = new([]);

    public int Count => points.Count;

    /// <summary>Each pin takes the place of the nearest free element, and keeps that element's weight.</summary>
    public Layout Apply(Layout layout)
    {
        if (Count == 0)
            return layout;
        var pinned = new Layout([.. layout.Positions], [.. layout.Weights]);
        var (positions, weights) = (pinned.Positions, pinned.Weights);
        foreach (var (i, pin) in points.Index())
        {
            var nearest = positions[i] == pin ? i : Enumerable.Range(i, layout.Count - i).MinBy(k => (positions[k] - pin).LengthSquared);
            (positions[nearest], weights[nearest], weights[i]) = (positions[i], weights[i], weights[nearest]);
            positions[i] = pin;
        }
        return pinned;
    }

    public Point[] Apply(Point[] positions) => Count == 0 ? positions : Apply(Layout.Uniform(positions)).Positions;

    /// <summary>Takes the pins out of a gradient in the <see cref="Coordinates"/> of so many points.</summary>
    public void Hold(double[] gradient, int count)
    {
        Array.Clear(gradient, 0, Count);
        Array.Clear(gradient, count, Count);
    }

    /// <param name="aperture">Where they must stand.</param>
    /// <param name="count">The job's elements or tiles, pins included.</param>
    /// <param name="fits">Whether a pin lies in an aperture.</param>
    /// <param name="clash">For two pins, what is wrong with their offset, or null.</param>
    public void Check(Aperture aperture, int count, Func<Aperture, Point, bool> fits, Func<Point, string?> clash)
    {
        InvalidJobException.Unless(
            Count <= count,
            "fixed",
            $"lists {Count}, but the job has only {count} in all, and these count among them"
        );
        foreach (var (i, pin) in points.Index())
        {
            var name = $"({pin.X:0.####}, {pin.Y:0.####}) wavelengths";
            InvalidJobException.Unless(fits(aperture.Whole, pin), $"fixed[{i}]", $"{name} is outside the aperture, which is centred on 0");
            for (var k = 0; k < aperture.KeepOuts.Length; k++)
            {
                if (!fits(new CutAperture(aperture.Whole, [aperture.KeepOuts[k]]), pin))
                    throw new InvalidJobException($"fixed[{i}]", $"{name} is inside keep_out[{k}]; move one of the two");
            }
            for (var other = 0; other < i; other++)
            {
                if (clash(pin - points[other]) is { } fault)
                    throw new InvalidJobException($"fixed[{i}]", $"{name} and fixed[{other}] {fault}");
            }
        }
    }
}
