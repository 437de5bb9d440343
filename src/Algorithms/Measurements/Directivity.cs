namespace ClusterOpt.Algorithms.Measurements;

/// <summary>The directivity of a flat array of elements that have a pattern, by quadrature over the sphere.</summary>
internal static class Directivity
{
    /// <summary>
    /// With u = sin a and v = cos a·sin ψ, the solid angle is cos a·da·dψ. The array factor is the same in front and behind, and
    /// periodic in both angles, so midpoints a little closer than its fastest ripple are exact for it.
    /// </summary>
    public static double Dbi(Layout layout, ElementPattern element, Direction beam)
    {
        var (pattern, size) = (new Pattern(layout), layout.Bounds.Size);
        double[] across = Angles(size.Length),
            around = Angles(size.Y);
        var radiated = 0.0;
        foreach (var a in across)
        {
            var (u, ring) = Math.SinCos(a);
            double? onLine = size.Y == 0 ? pattern.Power(new Point(u, 0)) : null;
            foreach (var psi in around)
            {
                var front = new Direction(u, ring * Math.Sin(psi), ring * Math.Cos(psi));
                radiated += ring * (onLine ?? pattern.Power(front.Sines)) * (Gain(front) + Gain(front with { W = -front.W }));
            }
        }
        radiated *= Math.PI * Math.PI / (across.Length * around.Length);
        return Scalars.PowerDb(4 * Math.PI * pattern.Power(beam.Sines) * Gain(beam) / Math.Max(radiated, 1e-300));

        double Gain(Direction direction) => Scalars.Square(element.At(direction, 1));
    }

    private static double[] Angles(double extent)
    {
        var count = (int)(1.1 * Math.PI * extent) + 180;
        return [.. Enumerable.Range(0, count).Select(i => Math.PI * ((i + 0.5) / count - 0.5))];
    }
}
