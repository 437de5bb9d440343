using ClusterOpt.Algorithms;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Reports;

/// <summary>A design as users see it: its JSON, its tables, its summary and its pictures.</summary>
internal sealed record Presentation(JsonObject Metrics, JsonObject Details)
{
    /// <summary>The array for elements.csv, if the design is a single one.</summary>
    public Layout? Elements { get; init; }

    /// <summary>Its elements' channels, boards or tiles, if it has any.</summary>
    public GroupColumn? Groups { get; init; }

    /// <summary>Its heights and normals, if it stands on a curve.</summary>
    public ArrayGeometry? Surface { get; init; }

    /// <summary>What the figures take for granted.</summary>
    public string Assumptions { get; init; } = Reports.Assumptions.Plain;

    /// <summary>Where that array's peak sidelobe was measured.</summary>
    public SidelobeRegion? Region { get; init; }

    /// <summary>The single or virtual array that can be steered on the page.</summary>
    public ArrayDesign? Steerable { get; init; }

    /// <summary>The same for an array that is no design, if there is one.</summary>
    public Func<SteerableArray>? GivenArray { private get; init; }

    /// <summary>The beams of a design that is no single, steerable array.</summary>
    public Func<IEnumerable<BeamCuts>>? OwnBeams { private get; init; }

    /// <summary>Further CSV files, by name.</summary>
    public Dictionary<string, string> Tables { get; init; } = [];

    /// <summary>A table for the report, headings first.</summary>
    public string[][] Grid { get; init; } = [];

    public Headline[] Headlines { get; init; } = [];

    /// <summary>The limits on its pattern and its gain.</summary>
    public ComplianceRow[] Compliance { private get; init; } = [];

    /// <summary>Those, and with them the limits that its headlines have.</summary>
    public ComplianceRow[] Requirements =>
        Compliance.Length == 0 ? [] : [.. Compliance, .. Headlines.Select(Requirement).OfType<ComplianceRow>()];

    public string[] Notes { get; init; } = [];

    /// <summary>What could make the design useless though its figures are true, each with its cure.</summary>
    public string[] Warnings { get; init; } = [];

    /// <summary>The warnings and then the notes, as sentences.</summary>
    public IEnumerable<string> Remarks => Warnings.Select(warning => $"Warning: {warning}.").Concat(Notes);

    /// <summary>If the design misses a goal of its job: by how much, and what to relax.</summary>
    public string? Shortfall { get; init; }

    public Func<IEnumerable<Figure>> Figures { get; init; } = () => [];

    public SteerableArray? Explorable() => Steerable is { } design ? SteerableArray.Of(design) : GivenArray?.Invoke();

    /// <summary>What a comparison draws of it.</summary>
    public IEnumerable<BeamCuts> Beams() => OwnBeams?.Invoke() ?? (Explorable() is { } array ? [BeamCuts.Of(array)] : []);

    /// <summary>Names each upper limit that the nearest design passes, and the value that it would meet. Null if there is none.</summary>
    public static string? Relaxation(Design design) =>
        design.Misses.Select(Relaxed).ToArray() is [_, ..] missed
            ? $"to accept the nearest design, relax {string.Join(" and ", missed)}"
                + (
                    missed.Length > 1 && design.Misses.FirstOrDefault(miss => miss.Key is "min_gain" or "min_eirp") is { Key: { } floor }
                        ? $"; or lower {floor} further, which leaves room for a taper and may be enough alone"
                        : ""
                )
                + (design.Misses.Any(IsOfVirtualArray) ? "; or try a limit in between, which the search can aim at" : "")
            : null;

    /// <summary>For radio waves, adds the level that coupled dipoles would have, where that is a decibel worse and quick to find.</summary>
    public Presentation WithCouplingEstimate(bool isRadio)
    {
        if (!isRadio || Elements is null || Steerable is not { } array || CouplingEstimate.LevelDb(array) is not { } level)
            return this;
        var cure = array.Service.Element is Dipole ? "remove coupling: none" : "give element.dipole or coupling.pairs";
        return level >= array.Metrics.PeakSidelobeDb + 1
            ? this with
            {
                Metrics = Json.Object(Metrics, new { SidelobeWithCoupledDipolesDb = level }),
                Assumptions =
                    FormattableString.Invariant(
                        $"{Assumptions} As coupled dipoles over a ground, these elements would have a peak sidelobe of {level:0.0} dB; "
                    ) + $"to design for coupling, {cure}.",
            }
            : this;
    }

    /// <summary>With its layouts drawn to a scale of length, if the wavelength is known.</summary>
    public Presentation In(double? wavelength) =>
        this with
        {
            Figures = () => Figures().Select(figure => LayoutCharts.WithLengths(figure, wavelength)),
        };

    /// <summary>The headline figures that this design has, as label, value and the job's limit.</summary>
    public IEnumerable<(string Label, string Value, string Limit)> Rows() =>
        Headlines
            .Where(line => Metrics[line.Metric] is not null)
            .Select(line => (line.Label, line.Value(Metrics[line.Metric]!), line.Limit));

    /// <summary>The compliance table, and then the headline figures.</summary>
    public string Table()
    {
        var (rows, cells) = (Rows().ToList(), ComplianceRows.Cells(Requirements));
        string Line(string[] row) =>
            $"  {string.Join("  ", row.Select((cell, i) => cell.PadRight(cells.Max(other => other[i].Length)))).TrimEnd()}\n";
        var compliance = cells.Length == 0 ? "" : $"{string.Concat(cells.Select(Line))}\n";
        return compliance
            + string.Concat(
                rows.Select(row =>
                    $"  {row.Label.PadRight(rows.Max(other => other.Label.Length))}  "
                    + $"{row.Value}"
                    + (row.Limit.Length > 0 ? $"  ({row.Limit})\n" : "\n")
                )
            );
    }

    /// <summary>Far out of reach, such a limit no longer tells good boards from bad, so the nearest design is not the best.</summary>
    private static bool IsOfVirtualArray(Miss miss) =>
        miss.Key == "min_virtual_spacing" || miss.Key.StartsWith("max_beamwidth[", StringComparison.Ordinal) || miss.Key == "max_beamwidth";

    private static string Relaxed(Miss miss) =>
        miss.Key switch
        {
            "envelope" => $"envelope by {Headline.Number(miss.Reached)} dB",
            "min_virtual_spacing" => $"{miss.Key} from {Headline.Number(miss.Limit)} to {Headline.Number(miss.Reached)} wavelengths",
            "min_yield" when miss.Reached < 0.01 => "min_yield by removing it",
            "min_eirp" => $"min_eirp from {Headline.Number(miss.Limit)} dBW to {Headline.Number(miss.Reached)} dBW",
            _ => $"{miss.Key} from {Headline.Number(miss.Limit)} to {Headline.Number(miss.Reached)}",
        };

    private ComplianceRow? Requirement(Headline line)
    {
        if (
            line is not { Key: { } key }
            || (line.AtLeast ?? line.AtMost) is not { } limit
            || !double.IsFinite(limit)
            || (line.Limited ?? (double?)Metrics[line.Metric]) is not { } value
        )
            return null;
        var margin = line.AtLeast is null ? limit - value : value - limit;
        return new(key, line.Unit, line.AtLeast is not null, limit, value, margin, margin >= -1e-6);
    }
}
