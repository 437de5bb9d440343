namespace ClusterOpt.Benchmarks;

/// <summary>A row of the table that the benchmarks print: a figure, what it came from, and its target if it has one.</summary>
internal sealed record Finding(string Work, string Measured, double Value, string Unit)
{
    public const string Heading = "| Work | Measured | Result | Target |\n|---|---|---|---|";

    public double? AtLeast { get; init; }
    public double? AtMost { get; init; }

    public bool? IsMet => (AtLeast ?? AtMost) is null ? null : !(Value < AtLeast || Value > AtMost || double.IsNaN(Value));

    public static Finding Speedup(string work, double ours, double theirs, double target) =>
        new(work, $"{Duration(ours)} against {Duration(theirs)}", theirs / ours, "×") { AtLeast = target };

    public static string Duration(double seconds) =>
        seconds switch
        {
            < 1e-3 => $"{seconds * 1e6:0.##} µs",
            < 1 => $"{seconds * 1e3:0.#} ms",
            _ => $"{seconds:0.#} s",
        };

    public override string ToString()
    {
        var target =
            AtLeast is { } low ? $"≥ {low:G6}{Unit}"
            : AtMost is { } high ? $"≤ {high:G6}{Unit}"
            : "";
        var value =
            Value >= 1000 ? $"{Value:N0}"
            : Unit.Length > 0 ? $"{Value:G3}"
            : $"{Value:G6}";
        return $"| {Work} | {Measured} | {value}{Unit} | {target}{(IsMet == false ? ", **missed**" : "")} |";
    }
}
