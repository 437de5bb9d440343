namespace ClusterOpt.Algorithms.Numerics;

/// <summary>Nelder and Mead's search in a plane, for functions whose kinks defeat Newton's.</summary>
internal static class Simplex
{
    private const int MostSteps = 120;

    /// <summary>Begins with a triangle of this size, and stops once its values agree to the given share.</summary>
    public static (Point At, double Value) Maximise(Func<Point, double> function, Point from, Point size, double tolerance)
    {
        (Point At, double Value) Vertex(Point at) => (at, function(at));
        var (best, middle, worst) = (Vertex(from), Vertex(from + size with { Y = 0 }), Vertex(from + size with { X = 0 }));
        for (var step = 0; ; step++)
        {
            (best, middle) = middle.Value > best.Value ? (middle, best) : (best, middle);
            (middle, worst) = worst.Value > middle.Value ? (worst, middle) : (middle, worst);
            (best, middle) = middle.Value > best.Value ? (middle, best) : (best, middle);
            // Three points may be level by chance around a top, so the first few steps always run.
            if (step == MostSteps || (step > 3 && best.Value - worst.Value <= tolerance * best.Value))
                return best;
            var centre = (best.At + middle.At) * 0.5;
            var way = centre - worst.At;
            var mirrored = Vertex(centre + way);
            if (mirrored.Value > middle.Value)
                worst = mirrored.Value > best.Value && Vertex(centre + way * 2) is var far && far.Value > mirrored.Value ? far : mirrored;
            else if (Vertex(centre + way * (mirrored.Value > worst.Value ? 0.5 : -0.5)) is var near && near.Value > worst.Value)
                worst = near;
            else
                (middle, worst) = (Vertex(centre), Vertex((best.At + worst.At) * 0.5));
        }
    }
}
