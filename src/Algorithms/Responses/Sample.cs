namespace ClusterOpt.Algorithms.Responses;

/// <summary>A direction, and what the array factor's amplitude is multiplied by there.</summary>
internal readonly record struct Sample(Point Direction, double Weight);
