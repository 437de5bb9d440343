namespace ClusterOpt.Algorithms.Responses;

/// <summary>Each port's field in one direction for a unit drive. Y is empty for a response without polarisation.</summary>
internal sealed record SteeringVector(Complex[] X, Complex[] Y)
{
    /// <summary>Σ|gₙ|².</summary>
    public double Power => X.Sum(Phasors.Power) + Y.Sum(Phasors.Power);

    /// <summary>The polarisation in which the ports together give most: the leading eigenvector of Σ gₙgₙᴴ.</summary>
    public Polarised Strongest
    {
        get
        {
            if (Y.Length == 0)
                return new(1, 0);
            var difference = (X.Sum(Phasors.Power) - Y.Sum(Phasors.Power)) / 2;
            var shared = Hermitian.Inner(Y, X);
            var root = Math.Sqrt(difference * difference + shared.Power());
            return (difference >= 0 ? new Polarised(difference + root, Complex.Conjugate(shared)) : new(shared, root - difference)).Unit();
        }
    }

    public Complex[] Along(Polarised unit) => Y.Length == 0 ? X : [.. X.Zip(Y, (x, y) => new Polarised(x, y).Along(unit))];

    public SteeringVector Select(Func<Complex[], Complex[]> map) => new(map(X), Y.Length == 0 ? Y : map(Y));

    public Polarised Field(ReadOnlySpan<Complex> drives) => new(Phasors.Dot(X, drives), Phasors.Dot(Y, drives));
}
