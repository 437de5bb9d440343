namespace ClusterOpt.Algorithms.Responses;

/// <summary>One steering at one multiple of the design frequency. Each case has a pattern of its own.</summary>
internal readonly record struct Case(Direction Steering, double Frequency);

/// <summary>A direction in one case's pattern.</summary>
internal readonly record struct Observation(Direction Direction, Case Case)
{
    /// <summary>k = s·(q − q₀), on which alone the array factor of identical, uncoupled elements depends.</summary>
    public Direction Offset => (Direction - Case.Steering) * Case.Frequency;
}
