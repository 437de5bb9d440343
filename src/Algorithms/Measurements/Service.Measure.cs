namespace ClusterOpt.Algorithms.Patterns;

public sealed partial record Service
{
    /// <summary>Weights that give broadside this share of their strongest direction's power are taken to point there.</summary>
    internal const double AtBroadside = 0.8;

    /// <summary>The exact figures of any array in this service.</summary>
    /// <param name="layout">
    /// The array. If its phases steer it, the scan takes their place. If all its y are equal, it is judged in its own plane.
    /// </param>
    /// <param name="mainlobeRadii">Where sidelobes begin along u and along v. If null, they begin at the first minimum.</param>
    /// <param name="errors">Random errors, whose effect is then simulated.</param>
    /// <param name="seed">Draws those errors.</param>
    /// <exception cref="InvalidJobException">The service contradicts itself, or is too large for this array.</exception>
    public ArrayDesign Measure(Layout layout, Point? mainlobeRadii = null, ElementErrors? errors = null, long seed = 0) =>
        Measure(layout, mainlobeRadii is { } radii ? SidelobeRegion.Ellipse(radii) : null, errors, seed);

    internal ArrayDesign Measure(Layout layout, Symmetric2? mainlobe, ElementErrors? errors, long seed)
    {
        var isLine = layout.Bounds.Size.Y == 0;
        Check(isLine);
        CheckFolds(isLine);
        errors?.Check();
        Region(isLine, mainlobe).CheckSize(layout.Bounds.Size, layout.Count, "");
        var (pattern, beam) = (new Pattern(layout), Sidelobes.FindBeam(layout, isLine));
        if (pattern.Power(default) >= AtBroadside * pattern.Power(beam))
            return new ArrayDesign(layout, Region(isLine, mainlobe), errors, seed);
        Around(beam).Check(isLine);
        return new ArrayDesign(layout.Steered(beam * -1), Around(beam).Region(isLine, mainlobe), errors, seed) { Layout = layout };
    }

    /// <summary>The peak in this service, with the main lobe of another region, from a map that is made for this one use.</summary>
    internal Lobe? RoughPeak(Layout layout, SidelobeRegion like) =>
        new Sidelobes(layout, new(new WeightMap(this, like.IsLine, isRough: true), like.Mainlobe), Sidelobes.Exact / 2).TruePeak();
}
