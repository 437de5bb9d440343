namespace ClusterOpt.Algorithms.Responses;

/// <summary>One steering at one multiple of the design frequency. Each case has a pattern of its own.</summary>
/// <param name="Steering">Where the beam points.</param>
/// <param name="Frequency">That multiple.</param>
/// <param name="Nearness">One over the distance of the focus and the sources from the origin, in wavelengths. Far ones have 0.</param>
internal readonly record struct Case(Direction Steering, double Frequency, double Nearness = 0);

/// <summary>A direction in one case's pattern.</summary>
internal readonly record struct Observation(Direction Direction, Case Case)
{
    /// <summary>k = s·(q − q₀), on which alone the array factor of identical, uncoupled elements depends.</summary>
    public Direction Offset => (Direction - Case.Steering) * Case.Frequency;
}
