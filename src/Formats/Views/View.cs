using ClusterOpt.Formats.Reports;

namespace ClusterOpt.Formats.Views;

/// <summary>A picture as an SVG document.</summary>
internal sealed record Chart(string Title, string Caption, string Svg)
{
    public static Chart Of(Figure figure) => new(figure.Title, figure.Caption, HtmlReport.Svg(figure.Plot));
}

internal sealed record Card(string Label, string Value, string Limit);

/// <summary>
/// What the page shows of a design, a job or a comparison. Input that is wrong gives an error, at its line if it has one.
/// </summary>
internal sealed record View(Card[] Figures, string[] Notes, Chart[] Charts, string[][] Table)
{
    public string? Error { get; init; }
    public int? Line { get; init; }

    /// <summary>The run's files that can be downloaded.</summary>
    public string[] Files { get; init; } = [];

    /// <summary>Null unless the design's pattern can be explored.</summary>
    public Sliders? Sliders { get; init; }

    public static View Of(Presentation? design, IEnumerable<string> notes, IEnumerable<Figure?> figures) =>
        new(
            [.. (design?.Rows() ?? []).Select(row => new Card(row.Label, row.Value, row.Limit))],
            [.. notes],
            [.. figures.OfType<Figure>().Select(Chart.Of)],
            design is { Grid: [] } ? ComplianceRows.Cells(design.Requirements) : design?.Grid ?? []
        );
}
