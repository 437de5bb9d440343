namespace ClusterOpt.Algorithms.Placement;

/// <summary>A lattice, by the two steps between its sites. On a line only the first counts.</summary>
internal readonly record struct GratingFreeLattice(Point First, Point Second)
{
    public double Pitch => Math.Min(Math.Min(First.Length, Second.Length), Math.Min((First - Second).Length, (First + Second).Length));

    /// <summary>The steps between its grating lobes.</summary>
    public GratingFreeLattice Reciprocal =>
        new(Second.Perpendicular() * (-1 / First.Cross(Second)), First.Perpendicular() * (1 / First.Cross(Second)));

    /// <summary>
    /// The lattice whose six nearest grating lobes lie so many main lobes outside the region, with one of them at the given angle.
    /// Around a disc they form a regular hexagon, and so do the sites.
    /// </summary>
    public static GratingFreeLattice Outside(SidelobeRegion region, double margin, double angle)
    {
        double Rim(Point way) => Math.Max(region.Reach.Exit(default, way), region.Reach.Exit(default, way * -1));
        Point Lobe(Point way) => way * (Rim(way) + margin * (region.MainlobeReach(way) ?? 0));
        if (region.IsLine)
            return new GratingFreeLattice(new Point(1, 0), new Point(0, 1)).Scaled(1 / Lobe(new Point(1, 0)).X);
        var first = Lobe(Point.Polar(1, angle));
        bool IsShort(Point step) => step.Length < Lobe(step * (1 / step.Length)).Length;
        var second = Lobe(Point.Polar(1, Scalars.Bisect(turn => IsShort(Lobe(Point.Polar(1, turn)) - first), angle, angle + Math.PI)));
        return new GratingFreeLattice(first, second - first).Reciprocal;
    }

    /// <summary>The repeat of a direction that is nearer to the beam than to any of the six grating lobes around it.</summary>
    public Point Nearest(Point direction)
    {
        var (first, second) = Reciprocal;
        var nearest = direction - first * Math.Round(direction.Dot(First)) - second * Math.Round(direction.Dot(Second));
        foreach (var lobe in (ReadOnlySpan<Point>)[first, second, first + second])
            nearest -= lobe * Math.Round(nearest.Dot(lobe) / lobe.LengthSquared);
        return nearest;
    }

    public GratingFreeLattice Scaled(double factor) => new(First * factor, Second * factor);

    public GratingFreeLattice AtLeast(double spacing) => Scaled(Math.Max(spacing / Pitch, 1));
}
