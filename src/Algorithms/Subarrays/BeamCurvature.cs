namespace ClusterOpt.Algorithms.Subarrays;

/// <summary>The field at the beam and its moments in x and y, from which the beam's shape follows in closed form.</summary>
internal readonly record struct BeamCurvature(Complex Field, Complex X, Complex Y, Complex Xx, Complex Xy, Complex Yy)
{
    /// <summary>A variance too small to matter, which keeps a line of elements from an infinite width.</summary>
    private const double Thinnest = 1e-9;

    /// <summary>With one more term of the field, from an element at this position.</summary>
    public BeamCurvature With(Complex term, Point p) =>
        new(Field + term, X + term * p.X, Y + term * p.Y, Xx + term * p.X * p.X, Xy + term * p.X * p.Y, Yy + term * p.Y * p.Y);

    /// <summary>The product of the two widths but for a constant, and the eccentricity. The logarithm of the power falls as qᵀΣq.</summary>
    public (double Product, double Eccentricity) Shape()
    {
        Complex x = X / Field,
            y = Y / Field;
        var spread = new Symmetric2((Xx / Field - x * x).Real, (Xy / Field - x * y).Real, (Yy / Field - y * y).Real);
        var (larger, smaller) = (Math.Max(spread.Larger, Thinnest), Math.Max(spread.Smaller, Thinnest));
        return (1 / Math.Sqrt(larger * smaller), Math.Sqrt(1 - smaller / larger));
    }
}
