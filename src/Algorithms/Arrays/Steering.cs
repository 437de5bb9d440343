namespace ClusterOpt.Algorithms.Arrays;

/// <summary>What became of phases that weights had already, when they were steered.</summary>
internal enum OwnPhases
{
    None,
    SteerThere,
    Replaced,
    Kept,
}

/// <summary>Steers weights that may have phases of their own.</summary>
internal static class Steering
{
    /// <summary>Weights that reach this share of full coherence in a direction already steer there.</summary>
    private const double Coherent = 0.9;

    /// <summary>Phases that only make up for heights at broadside give way to the new ones. Others are kept, and added to.</summary>
    public static (Complex[] Weights, OwnPhases Own) To(Direction beam, Direction[] positions, Complex[] weights)
    {
        Complex[] Turned(Direction by) => [.. weights.Zip(positions, (w, r) => w * Phasors.Of(r.Dot(by)))];
        double Coherence(Direction towards) => Turned(towards).Aggregate(Complex.Add).Magnitude / weights.Sum(Complex.Abs);
        var (atBeam, atBroadside, plain) = (Coherence(beam), Coherence(Direction.Broadside), Coherence(default));
        return new Layout(Array.ConvertAll(positions, r => r.Sines), weights).IsCophased ? (Turned(beam * -1), OwnPhases.None)
            : atBeam >= Math.Max(Coherent, atBroadside - 1e-9) ? (weights, OwnPhases.SteerThere)
            : atBroadside > plain + 1e-9 ? (Turned(Direction.Broadside - beam), OwnPhases.Replaced)
            : (Turned(beam * -1), OwnPhases.Kept);
    }
}
