using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Reports;

/// <summary>A study's trade-offs: each metric against one key, with a curve for each combination of the others.</summary>
internal static class StudyCharts
{
    private const int MostNamedCurves = 24;

    public static IEnumerable<Figure> Of(string[] keys, StudyRow[] rows, string[] metrics)
    {
        (double Value, string Unit)?[] Numbers(int key) => [.. rows.Select(row => Quantities.Split(row.Values[key]))];
        bool IsScale(int key) =>
            Numbers(key) is var all && all.All(each => each is not null) && all.DistinctBy(each => each?.Unit).Count() == 1;
        var along = Enumerable
            .Range(0, keys.Length)
            .Where(IsScale)
            .OrderByDescending(key => Numbers(key).Distinct().Count())
            .FirstOrDefault(-1);
        var title = along < 0 ? "run" : keys[along] + (Numbers(along)[0]?.Unit is [_, ..] unit ? $" ({unit})" : "");
        var xs = along < 0 ? [.. rows.Select((_, i) => (double)i)] : Array.ConvertAll(Numbers(along), each => each?.Value ?? 0);
        var groups = rows.Index()
            .GroupBy(row =>
                along < 0
                    ? ""
                    : string.Join(
                        ", ",
                        keys.Index().Where(key => key.Index != along).Select(key => $"{key.Item} {row.Item.Values[key.Index]}")
                    )
            )
            .ToArray();
        foreach (var metric in metrics)
        {
            var (headline, isError) = (new Headline(metric), metric is "nmse" or "relative_error");
            IEnumerable<Point> Points(IEnumerable<(int Index, StudyRow Item)> some) =>
                some.Where(row => row.Item.Number(metric) is not null)
                    .Select(row => new Point(xs[row.Index], row.Item.Number(metric) ?? 0))
                    .Select(point => isError ? point with { Y = Charts.OnLogScale(point.Y) } : point)
                    .OrderBy(point => point.X);
            yield return new Figure(
                $"Trade-off: {headline.Label}",
                "Each dot is a run. A ring marks one that misses its job or is unfinished."
                    + (
                        groups.Length > MostNamedCurves
                            ? " The curves are too many to name, and follow the table's order from violet to red."
                            : ""
                    ),
                Charts.Plot(
                    new Scale(title, IsWhole: xs.All(double.IsInteger)),
                    new Scale(headline.Title, IsLog: isError),
                    [
                        .. groups.Select(group => new Curve(
                            groups.Length is > 1 and <= MostNamedCurves ? group.Key : null,
                            Points(group),
                            along < 0 ? Stroke.Dots : Stroke.Marked
                        )),
                        new Curve(null, Points(rows.Index().Where(row => row.Item.Status != "done")), Stroke.Ring),
                    ]
                )
            )
            {
                Runs = [.. rows.Index().SelectMany(row => Points([row]).Select(point => new RunDot(row.Index, point.X, point.Y)))],
            };
        }
    }
}
