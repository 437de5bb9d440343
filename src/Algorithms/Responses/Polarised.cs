namespace ClusterOpt.Algorithms.Responses;

internal enum Polarisation
{
    X,
    Y,
    Rhcp,
    Lhcp,
}

/// <summary>A far field in Ludwig's third definition. A response without polarisation has X alone.</summary>
internal readonly record struct Polarised(Complex X, Complex Y)
{
    public double Power => X.Power() + Y.Power();

    public Polarised Orthogonal => new(-Complex.Conjugate(Y), Complex.Conjugate(X));

    /// <summary>The long axis of the field's ellipse over its short one, in dB.</summary>
    public double AxialRatioDb
    {
        get
        {
            var right = Along(Of(Polarisation.Rhcp)).Magnitude;
            var left = Along(Of(Polarisation.Lhcp)).Magnitude;
            return -Scalars.PowerDb(Scalars.Square((right - left) / (right + left)));
        }
    }

    /// <summary>A unit vector, for the time factor exp(+jωt).</summary>
    public static Polarised Of(Polarisation name) =>
        name switch
        {
            Polarisation.X => new(1, 0),
            Polarisation.Y => new(0, 1),
            Polarisation.Rhcp => new(Math.Sqrt(0.5), new Complex(0, -Math.Sqrt(0.5))),
            _ => new(Math.Sqrt(0.5), new Complex(0, Math.Sqrt(0.5))),
        };

    public Polarised Unit() => Power > 0 ? new(X / Math.Sqrt(Power), Y / Math.Sqrt(Power)) : new(1, 0);

    /// <summary>The part of this field that has a unit vector's polarisation.</summary>
    public Complex Along(Polarised unit) => X * Complex.Conjugate(unit.X) + Y * Complex.Conjugate(unit.Y);
}
