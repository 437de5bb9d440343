using System.Text.RegularExpressions;
using ClusterOpt.Formats.Text;
using OxyPlot;
using static System.Net.WebUtility;

namespace ClusterOpt.Formats.Reports;

/// <summary>Where a study's run stands in a figure.</summary>
internal sealed record RunDot(int Run, double X, double Y);

internal sealed record Figure(string Title, string Caption, PlotModel Plot)
{
    public RunDot[] Runs { get; init; } = [];
}

/// <summary>One page with inline SVG. It has no script and loads nothing, and its policy forbids both.</summary>
internal static partial class HtmlReport
{
    public const int Width = 560,
        Height = 420;

    public static string Render(
        string title,
        string subtitle,
        Presentation design,
        IEnumerable<string> notes,
        Figure? progress,
        JsonObject? job
    ) =>
        $"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
            <link rel="icon" href="data:,">
            <title>{HtmlEncode(title)}</title>
            <style>{Resources.Text("report.css")}</style>
            </head>
            <body>
            <header><h1>{HtmlEncode(title)}</h1><p>{HtmlEncode(subtitle)}</p></header>
            {Table(ComplianceRows.Cells(design.Requirements))}
            <dl>{string.Concat(design.Rows().Select(Card))}</dl>
            {string.Concat(notes.Select(note => $"<p class=\"note\">{HtmlEncode(note)}</p>\n"))}
            <main>{string.Concat(design.Figures().Append(progress).OfType<Figure>().AsParallel().AsOrdered().Select(Draw))}</main>
            {Table(design.Grid)}
            {(
                job is null
                    ? ""
                    : $"<details><summary>The job, with defaults filled in</summary><pre>{HtmlEncode(Json.Format(job))}</pre></details>"
            )}
            </body>
            </html>

            """;

    /// <summary>A report with one further section under its figures. A later one replaces it.</summary>
    public static string WithSection(string report, string title, string text, string[][] table, IEnumerable<Figure> figures)
    {
        // Its drawings are numbered apart from the report's own.
        const int FirstDrawing = 1000;
        var drawings = string.Concat(figures.Select((figure, i) => Draw(figure, FirstDrawing + i)));
        var section =
            $"<section><h2>{HtmlEncode(title)}</h2>\n<p>{HtmlEncode(text)}</p>\n{Table(table)}\n<div>{drawings}</div></section>\n";
        var plain = Section().Replace(report, "");
        return plain.Insert(plain.IndexOf("<main>", StringComparison.Ordinal) is >= 0 and var main ? main : plain.Length, section);
    }

    public static string Svg(PlotModel plot)
    {
        var exporter = new SvgExporter
        {
            Width = Width,
            Height = Height,
            IsDocument = false,
            TextMeasurer = new TextRuler(),
        };
        var svg = exporter.ExportToString(plot);
        return svg[svg.IndexOf("<svg", StringComparison.Ordinal)..].Insert("<svg".Length, $" viewBox=\"0 0 {Width} {Height}\"");
    }

    private static string Table(string[][] rows)
    {
        string Row(string[] cells, string tag) => $"<tr>{string.Concat(cells.Select(cell => $"<{tag}>{HtmlEncode(cell)}</{tag}>"))}</tr>\n";
        return rows is [var headings, .. var body]
            ? $"<table>{Row(headings, "th")}{string.Concat(body.Select(row => Row(row, "td")))}</table>"
            : "";
    }

    private static string Card((string Label, string Value, string Limit) row) =>
        $"<div><dt>{HtmlEncode(row.Label)}</dt><dd>{HtmlEncode(row.Value)}</dd><dd class=\"limit\">{HtmlEncode(row.Limit)}</dd></div>\n";

    private static string Draw(Figure figure, int index)
    {
        var svg = Svg(figure.Plot);
        // Each drawing numbers its clip paths from 1, but ids are shared by the whole page.
        svg = ClipPathId()
            .Replace(svg, $"clip{index}-$1")
            .Insert("<svg".Length, $" role=\"img\" aria-label=\"{HtmlEncode(figure.Title)}\"");
        return $"<figure><h2>{HtmlEncode(figure.Title)}</h2>\n{svg}\n<figcaption>{HtmlEncode(figure.Caption)}</figcaption></figure>\n";
    }

    [GeneratedRegex("<section>.*</section>\n", RegexOptions.Singleline)]
    private static partial Regex Section();

    [GeneratedRegex("clipPath([0-9]+)")]
    private static partial Regex ClipPathId();
}
