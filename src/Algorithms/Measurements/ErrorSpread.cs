namespace ClusterOpt.Algorithms.Patterns;

/// <summary>The peak sidelobe over many arrays with random errors, in dB.</summary>
/// <param name="MedianDb">Half of the arrays are better.</param>
/// <param name="P90Db">Nine in ten are better.</param>
/// <param name="LevelsDb">Every trial's level, lowest first.</param>
public sealed record ErrorSpread(double MedianDb, double P90Db, IReadOnlyList<double> LevelsDb);
