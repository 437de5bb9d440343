using ClusterOpt.Formats.Reports;

namespace ClusterOpt.Formats.Views;

/// <summary>A picture as an SVG document.</summary>
internal sealed record Chart(string Title, string Caption, string Svg)
{
    public static Chart Of(Figure figure) => new(figure.Title, figure.Caption, HtmlReport.Svg(figure.Plot));
}

internal sealed record Card(string Label, string Value, string Limit);

/// <summary>A run that a view shows, as it stood then.</summary>
internal sealed record ShownRun(string Id, string Name, string Status, long UnitsDone);

/// <summary>One run of a study: its values of the varied keys, and a job file that runs it alone.</summary>
internal sealed record ShownPoint(string Values, string Job);

/// <summary>
/// What the page shows of a design, a job or a comparison. Input that is wrong gives an error, at its line if it has one.
/// </summary>
internal sealed record View(Card[] Figures, string[] Notes, string[][] Table)
{
    public Chart[] Charts { get; private init; } = [];
    public PlotData[] Plots { get; private init; } = [];

    /// <summary>The compliance table, headings first. It is also the <see cref="Table"/> of a design that has no other.</summary>
    public string[][] Compliance { get; private init; } = [];

    public string? Error { get; init; }
    public int? Line { get; init; }

    /// <summary>The run's files that can be downloaded.</summary>
    public string[] Files { get; init; } = [];

    /// <summary>The arrays that can be exported, by their files.</summary>
    public string[] Arrays { get; init; } = [];

    /// <summary>The design frequency, if it is known.</summary>
    public double? Hertz { get; init; }

    /// <summary>Null unless the design's pattern can be explored.</summary>
    public Sliders? Sliders { get; init; }

    public ShownRun[] Runs { get; init; } = [];

    /// <summary>Whether each row of the table is a study's run, which has a view of its own.</summary>
    public bool IsStudy { get; init; }

    /// <summary>Null unless this is one run of a study.</summary>
    public ShownPoint? Point { get; init; }

    /// <summary>For a comparison: the keys whose values differ between the jobs, headings first.</summary>
    public string[][] Differences { get; init; } = [];

    /// <summary>For an evaluation: the name under which it can be explored and exported for a while.</summary>
    public string? Key { get; init; }

    private Figure[] Pictures { get; init; } = [];

    public static View Of(Presentation? design, IEnumerable<string> notes, IEnumerable<Figure?> figures)
    {
        var compliance = ComplianceRows.Cells(design?.Requirements ?? []);
        Card[] cards = [.. (design?.Rows() ?? []).Select(row => new Card(row.Label, row.Value, row.Limit))];
        return new(cards, [.. notes], design is { Grid: [_, ..] grid } ? grid : compliance)
        {
            Compliance = compliance,
            Pictures = [.. figures.OfType<Figure>()],
        };
    }

    /// <summary>With its pictures drawn, or else as the page wants it: with numbers to draw, and in the words of its fields.</summary>
    public View Finished(bool forPage) =>
        forPage
            ? this with
            {
                Plots = Array.ConvertAll(Pictures, PlotData.Of),
                Table = ReferenceEquals(Table, Compliance) ? [] : Table,
                Notes = Array.ConvertAll(Notes, PageWords.Of),
                Error = Error is null ? null : PageWords.Of(Error),
            }
            : this with
            {
                Charts = Array.ConvertAll(Pictures, Chart.Of),
            };
}
