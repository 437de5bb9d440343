namespace ClusterOpt.Algorithms.Specifications;

/// <summary>The distances from the origin at which sources stand and the array is focused, in wavelengths.</summary>
internal readonly record struct SourceRange(double Near, double Far)
{
    /// <summary>The values of <see cref="Case.Nearness"/> at its ends, farthest first.</summary>
    public double[] Ends => Near == Far ? [1 / Near] : [1 / Far, 1 / Near];

    public double Clamp(double nearness) => Math.Clamp(nearness, 1 / Far, 1 / Near);

    /// <summary>The least distance from a source to an element, over that to the origin.</summary>
    /// <param name="radius">The farthest element's distance from the origin.</param>
    /// <param name="sine">The sine of the view's widest angle from broadside, or 1 for a curve.</param>
    public double Closest(double radius, double sine)
    {
        var along = Math.Min(radius / Near, sine);
        return Math.Sqrt(Math.Max(1 - 2 * along * sine + along * along, 0));
    }

    public void Check(double radius, double sine) =>
        InvalidJobException.Unless(
            Near >= radius / 2 && Closest(radius, sine) >= 0.25,
            "range",
            $"puts a source {Near:0.###} wavelengths from the origin, among elements that reach {radius:0.###} from it; check the "
                + "unit, centre the array on the origin, or raise the nearer range or narrow field_of_view"
        );
}
