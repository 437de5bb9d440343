namespace ClusterOpt.Algorithms.Measurements;

/// <summary>The directivity of an array whose elements have a pattern, by quadrature over the sphere.</summary>
internal static class Directivity
{
    /// <summary>For a flat array of identical elements, whose array factor is the same in front and behind.</summary>
    public static double Dbi(Layout layout, ElementPattern element, Direction beam)
    {
        var (pattern, size) = (new Pattern(layout), layout.Bounds.Size);
        var (lastU, onLine) = (double.NaN, 0.0);
        double Gain(Direction direction) => Scalars.Square(element.At(direction, 1));
        double BothSides(Direction front)
        {
            if (size.Y > 0 || front.U != lastU)
                (lastU, onLine) = (front.U, pattern.Power(front.Sines));
            return onLine * (Gain(front) + Gain(front with { W = -front.W }));
        }
        return Dbi(pattern.Power(beam.Sines) * Gain(beam), BothSides, new Point(size.Length, size.Y), 180);
    }

    public static double Dbi(CasePattern pattern, Direction size)
    {
        double BothSides(Direction front) => pattern.Power(front) + pattern.Power(front with { W = -front.W });
        var extent = new Point(size.Length, double.Hypot(size.V, size.W)) * pattern.Case.Frequency;
        return Dbi(pattern.BeamPower, BothSides, extent, 90);
    }

    /// <summary>
    /// With u = sin a and v = cos a·sin ψ, the solid angle is cos a·da·dψ. The array factor is periodic in both angles, so
    /// midpoints a little closer than its fastest ripple are exact for it. The spare ones resolve the element.
    /// </summary>
    private static double Dbi(double beamPower, Func<Direction, double> bothSides, Point extent, int spare)
    {
        var (across, around) = (Angles(extent.X, spare), Angles(extent.Y, spare));
        var radiated = 0.0;
        foreach (var a in across)
        {
            var (u, ring) = Math.SinCos(a);
            foreach (var psi in around)
                radiated += ring * bothSides(new Direction(u, ring * Math.Sin(psi), ring * Math.Cos(psi)));
        }
        radiated *= Math.PI * Math.PI / (across.Length * around.Length);
        return Scalars.PowerDb(4 * Math.PI * beamPower / Math.Max(radiated, 1e-300));
    }

    private static double[] Angles(double extent, int spare)
    {
        var count = (int)(1.1 * Math.PI * extent) + spare;
        return [.. Enumerable.Range(0, count).Select(i => Math.PI * ((i + 0.5) / count - 0.5))];
    }
}
