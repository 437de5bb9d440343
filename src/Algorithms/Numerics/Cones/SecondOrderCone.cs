namespace ClusterOpt.Algorithms.Numerics.Cones;

/// <summary>The algebra of one cone {x : x₀ ≥ ‖x₁‖}.</summary>
internal static class SecondOrderCone
{
    /// <summary>x₀ − ‖x₁‖: positive inside.</summary>
    public static double Depth(ReadOnlySpan<double> x) => x[0] - Math.Sqrt(Tail(x, x));

    /// <summary>
    /// The Nesterov-Todd scaling W, for which Wz = W⁻¹s, as β and a hyperbolic unit vector w.
    /// β is not a number if s or z has left the cone.
    /// </summary>
    public static double Scaling(ReadOnlySpan<double> s, ReadOnlySpan<double> z, Span<double> w)
    {
        double sNorm = Math.Sqrt(Determinant(s)),
            zNorm = Math.Sqrt(Determinant(z));
        var twiceGamma = Math.Sqrt(2 + 2 * (s[0] * z[0] + Tail(s, z)) / (sNorm * zNorm));
        double onS = 1 / (sNorm * twiceGamma),
            onZ = 1 / (zNorm * twiceGamma);
        for (var i = 0; i < w.Length; i++)
            w[i] = s[i] * onS + (i == 0 ? z[i] : -z[i]) * onZ;
        return Math.Sqrt(sNorm / zNorm);
    }

    /// <summary>x = Wx, or W⁻¹x.</summary>
    public static void Scale(double beta, ReadOnlySpan<double> w, Span<double> x, bool inverse)
    {
        var (sign, factor) = inverse ? (-1.0, 1 / beta) : (1.0, beta);
        var tail = Tail(w, x);
        var along = sign * x[0] + tail / (1 + w[0]);
        x[0] = factor * (w[0] * x[0] + sign * tail);
        for (var i = 1; i < x.Length; i++)
            x[i] = factor * (x[i] + along * w[i]);
    }

    /// <summary>sum −= a∘b, the Jordan product.</summary>
    public static void SubtractProduct(Span<double> sum, ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        sum[0] -= a[0] * b[0] + Tail(a, b);
        for (var i = 1; i < sum.Length; i++)
            sum[i] -= a[0] * b[i] + b[0] * a[i];
    }

    /// <summary>Replaces d by the q for which λ∘q = d.</summary>
    public static void Divide(Span<double> d, ReadOnlySpan<double> lambda)
    {
        d[0] = (lambda[0] * d[0] - Tail(lambda, d)) / Determinant(lambda);
        var scale = 1 / lambda[0];
        for (var i = 1; i < d.Length; i++)
            d[i] = (d[i] - d[0] * lambda[i]) * scale;
    }

    /// <summary>The reciprocal of the longest step along d that keeps x in the cone; zero or less if every step does.</summary>
    public static double InverseStep(ReadOnlySpan<double> x, ReadOnlySpan<double> d)
    {
        double c = Determinant(x),
            b = x[0] * d[0] - Tail(x, d);
        return (Math.Sqrt(Math.Max(b * b - c * Determinant(d), 0)) - b) / c;
    }

    private static double Determinant(ReadOnlySpan<double> x) => x[0] * x[0] - Tail(x, x);

    private static double Tail(ReadOnlySpan<double> a, ReadOnlySpan<double> b) =>
        a.Length == 3 ? a[1] * b[1] + a[2] * b[2] : Vectors.Dot(a[1..], b[1..]);
}
