namespace ClusterOpt.Algorithms;

/// <summary>What a <see cref="CustomObjective"/> says of one design. A number converts to it.</summary>
/// <param name="Value">Lower is better. A value that is not finite counts as a failed evaluation.</param>
public sealed record Verdict(double Value)
{
    /// <summary>For placement: the value's slope in each element's position, per wavelength.</summary>
    public IReadOnlyList<(double X, double Y)>? Gradient { get; init; }

    /// <summary>Further figures, which come back with the best design.</summary>
    public IReadOnlyDictionary<string, double>? Metrics { get; init; }

    /// <summary>Why there is no value.</summary>
    internal string? Failure { get; private init; }

    /// <summary>Whether that lies with the design, and not with the objective.</summary>
    internal bool IsRefusal { get; private init; }

    /// <summary>Whether the failure shows that earlier values may be wrong.</summary>
    internal bool DiscreditsOthers { get; init; }

    /// <summary>A verdict of this value alone.</summary>
    public static implicit operator Verdict(double value) => new(value);

    /// <summary>For a design that the objective cannot judge. It costs one evaluation.</summary>
    public static Verdict Refusal(string reason) => new(double.NaN) { Failure = reason, IsRefusal = true };

    internal static Verdict Fault(string reason) => new(double.NaN) { Failure = reason };
}

/// <summary>How a design fared under a <see cref="CustomObjective"/>.</summary>
/// <param name="Value">The objective's value for it.</param>
/// <param name="Metrics">The further figures of that verdict.</param>
/// <param name="Evaluations">All that the search made.</param>
/// <param name="Failures">Those that gave no value.</param>
public sealed record ObjectiveFigures(double Value, IReadOnlyDictionary<string, double> Metrics, long Evaluations, long Failures);
