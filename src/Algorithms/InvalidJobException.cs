using System.Diagnostics.CodeAnalysis;

namespace ClusterOpt.Algorithms;

/// <summary>A job asks for something impossible, or for more than a stated limit.</summary>
/// <param name="key">The job-file key at fault, such as <c>min_spacing</c>.</param>
/// <param name="message">The value found and the cure.</param>
public sealed class InvalidJobException(string key, string message) : Exception(message)
{
    /// <summary>The job-file key at fault. Nested keys are joined by dots.</summary>
    public string Key { get; } = key;

    internal static void Within(double? value, double min, double max, string key) =>
        Unless(value is null || (value >= min && value <= max), key, $"must be from {min} to {max}, not {value}");

    internal static void Unless([DoesNotReturnIf(false)] bool holds, string key, string message)
    {
        if (!holds)
            throw new InvalidJobException(key, message);
    }
}
