using ClusterOpt.Formats.Reports;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Views;

/// <summary>Several runs side by side: their figures, what those cover, how their jobs differ, and their cuts overlaid.</summary>
internal static class Comparison
{
    private const int MostDifferences = 60,
        LongestValue = 80;

    public static View Of(ViewedRun[] runs)
    {
        string[] Row(string label, Func<ViewedRun, string> cell) => [label, .. runs.Select(cell)];
        var headlines = runs.SelectMany(run => run.Design?.Headlines.Where(line => run.Design.Metrics[line.Metric] is not null) ?? []);
        (string Name, BeamCuts Cuts)[] beams =
        [
            .. runs.SelectMany(run =>
                (run.Design?.Beams() ?? []).Select(cuts => ($"{run.Name}{(cuts.Name is null ? "" : $": {cuts.Name}")}", cuts))
            ),
        ];
        var studies = runs.Where(run => run.IsStudy)
            .SelectMany(run =>
                run.Design?.Figures().Take(1).Select(figure => figure with { Title = $"{run.Name}: {figure.Title}", Runs = [] }) ?? []
            );
        string[] notes =
        [
            .. runs.Where(run => !run.IsStudy).Select(run => $"{run.Name}: {Coverage(run)}"),
            .. runs.Where(run => run.Shortfall is not null).Select(run => $"{run.Name} misses its job: {run.Shortfall}."),
        ];
        return View.Of(null, notes, [Cuts(beams, inElevation: false), Cuts(beams, inElevation: true), .. studies]) with
        {
            Table =
            [
                Row("figure", run => run.Name),
                Row("state", run => run.Shown.Status),
                .. headlines
                    .DistinctBy(line => line.Metric)
                    .Select(line => Row(line.Label, run => run.Design?.Metrics[line.Metric] is { } value ? line.Value(value) : "")),
            ],
            Differences = [Row("key", run => run.Name), .. Differences(runs)],
            Runs = Array.ConvertAll(runs, run => run.Shown),
        };
    }

    /// <summary>Levels compare only where they were taken over the same cases and directions.</summary>
    private static string Coverage(ViewedRun run)
    {
        if (run.Design is not { } design)
            return "there is no design yet.";
        string[] keys =
        [
            "band",
            "scan",
            "max_scan",
            "steer",
            "target",
            "beam",
            "field_of_view",
            "mainlobe_radius",
            "mainlobe_angle",
            "sidelobes_beyond",
        ];
        string[] given =
        [
            .. keys.Where(key => run.Values[key] is { } value && value.ToJsonString() != "0")
                .Select(key => $"{key} {Text(key, run.Values[key])}"),
        ];
        var cover =
            given.Length > 0 ? $"its figures hold for {string.Join("; ", given)}" : "its figures hold for one beam at one frequency";
        return $"{cover}. {design.Assumptions}{(design.Beams().Any() ? "" : " It has no single beam to draw.")}";
    }

    /// <summary>The seed is always listed, since equal jobs differ by nothing else.</summary>
    private static string[][] Differences(ViewedRun[] runs)
    {
        var columns = Array.ConvertAll(runs, Keys);
        string[][] rows =
        [
            .. columns
                .SelectMany(column => column.Keys)
                .Distinct()
                .Where(key => key == "seed" || columns.DistinctBy(column => column.GetValueOrDefault(key)?.ToJsonString()).Count() > 1)
                .Select(key => (string[])[key, .. columns.Select(column => Text(key, column.GetValueOrDefault(key)))]),
            .. runs.SelectMany(run => run.FileDigests.Keys)
                .Distinct()
                .Select(name => (string[])[$"contents of {name}", .. runs.Select(run => run.FileDigests.GetValueOrDefault(name, ""))])
                .Where(row => row[1..].Where(digest => digest.Length > 0).Distinct().Count() > 1),
        ];
        string[] more = [$"and {rows.Length - MostDifferences} more", .. runs.Select(_ => "")];
        return rows.Length > MostDifferences ? [.. rows[..MostDifferences], more] : rows;
    }

    private static Dictionary<string, JsonNode?> Keys(ViewedRun run) =>
        run
            .VariedKeys.Select(key => (Key: key, Value: (JsonNode?)"varied"))
            .UnionBy(Leaves("", run.Values), leaf => leaf.Key)
            .ToDictionary();

    private static IEnumerable<(string Key, JsonNode? Value)> Leaves(string path, JsonNode? node) =>
        node is JsonObject keys
            ? keys.SelectMany(key => Leaves(path.Length > 0 ? $"{path}.{key.Key}" : key.Key, key.Value))
            : [(path, node)];

    private static string Text(string key, JsonNode? node) =>
        (key, node) switch
        {
            ("band", JsonArray ends) => string.Join(" to ", ends.Select(end => Text("frequency", end))),
            ("frequency", JsonValue value) when value.TryGetValue(out double hertz) => Headline.Hertz(hertz),
            _ => Text(node),
        };

    private static string Text(JsonNode? node)
    {
        var text = node switch
        {
            null => "",
            JsonArray items => $"[{string.Join(", ", items.Take(LongestValue).Select(Text))}]",
            JsonObject keys => $"{{{string.Join(", ", keys.Select(key => $"{key.Key}: {Text(key.Value)}"))}}}",
            _ when node.AsValue().TryGetValue(out double number) && !double.IsInteger(number) => NumberText.Of(Math.Round(number, 6)),
            _ => node.ToString(),
        };
        return text.Length > LongestValue ? $"{text[..LongestValue]}…" : text;
    }

    private static Figure? Cuts((string Name, BeamCuts Cuts)[] beams, bool inElevation)
    {
        double Extent(BeamCuts cuts) => inElevation ? cuts.Size.Y : cuts.Size.X;
        Curve Of(string name, BeamCuts cuts)
        {
            var angles = Scalars.Spaced(-90, 90, 1 + 180 * (int)Math.Clamp(Extent(cuts) / 6, 4, 40));
            Bearing At(double angle) => inElevation ? cuts.Beam with { Elevation = angle } : cuts.Beam with { Azimuth = angle };
            return new(name, [.. angles.Select(angle => new Point(angle, Math.Round(cuts.LevelDb(At(angle)), 2)))]);
        }
        Curve[] curves = [.. beams.Where(beam => Extent(beam.Cuts) > 0).Select(beam => Of(beam.Name, beam.Cuts))];
        if (curves.Length == 0)
            return null;
        var axis = inElevation ? "elevation" : "azimuth";
        var floor = 10 * Math.Floor(curves.Min(curve => Scalars.Quantile(curve.Points.Select(point => point.Y), 0.5)) / 10) - 20;
        return new(
            $"Cuts in {axis}",
            "Each passes through its own beam, as that is steered, at the design frequency. The worst sidelobe need not lie on it.",
            Charts.Plot(new Scale($"{axis} (degrees)", -90, 90), Charts.Levels(Math.Max(floor, -120), curves), curves)
        );
    }
}
