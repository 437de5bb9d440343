using System.Text.RegularExpressions;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Patterns;

/// <summary>The far-field files that solvers write in a layout of their own.</summary>
internal static partial class SolverPatterns
{
    /// <summary>Start, stop and count of θ and then of φ, and rows of fields without angles, in which φ runs fastest.</summary>
    public static FilePattern Hfss(PatternLines lines)
    {
        double[] thetas = Axis(),
            phis = Axis();
        lines.Next();
        var blocks = Labelled("Frequencies") ?? 1;
        var samples = new List<FileSample>();
        for (var block = 0; block < blocks; block++)
        {
            var hertz = Labelled("Frequency") ?? 0;
            for (long row = 0, rows = (long)thetas.Length * phis.Length; row < rows; row++, lines.Next())
            {
                if (!lines.StartsWithNumber)
                    throw lines.CutShort($"frequency {block + 1} of {blocks} ends after {row} of its {rows} rows");
                samples.Add(FileSample.OfParts(thetas[row / phis.Length], phis[row % phis.Length], lines.Numbers(4), hertz));
            }
        }
        return lines.Text.Length == 0
            ? new FilePattern("an HFSS far field", samples)
            : throw lines.Error("there are more rows than the first lines announce; export the file again");

        double[] Axis() =>
            (lines.Next() ? lines.Numbers(3) : throw lines.CutShort("it ends among its first lines")) is [var first, var last, var count]
            && count is >= 1 and <= 100_000
            && double.IsInteger(count)
                ? Scalars.Spaced(first, last, (int)count)
                : throw lines.Error("this line must hold an angle's start, its stop and a count from 1 to 100000");

        double? Labelled(string label)
        {
            if (lines.Cells is not [var word, var number] || !word.Equals(label, StringComparison.OrdinalIgnoreCase))
                return null;
            var value = Quantities.TryNumber(number, out var read) && read >= 1 ? read : throw lines.Error($"{label} must be at least 1");
            lines.Next();
            return value;
        }
    }

    /// <summary>Its labels vary between writers, so the rows are told apart by their lengths. φ is the first column.</summary>
    public static FilePattern CstSource(PatternLines lines)
    {
        var (powersAndFrequencies, samples) = (new List<double>(), new List<FileSample>());
        var (vectors, blocks, rowsLeft) = (0, 0, 0.0);
        while (lines.Next())
        {
            if (!lines.StartsWithNumber)
                continue;
            var width = lines.Cells.TakeWhile(cell => !cell.StartsWith("//", StringComparison.Ordinal)).Count();
            if (rowsLeft > 0)
            {
                var row = width == 2 ? throw lines.CutShort($"{rowsLeft} rows are missing before this line") : lines.Numbers(6);
                samples.Add(FileSample.OfParts(row[1], row[0], row.AsSpan(2), powersAndFrequencies[4 * blocks - 1]));
                rowsLeft--;
            }
            else if (width == 2 && 4 * ++blocks <= powersAndFrequencies.Count)
                rowsLeft = lines.Numbers(2, 2, 100).Aggregate((phis, thetas) => phis * thetas);
            else if (width == 3 && blocks == 0)
                vectors++;
            else if (width == 1 && blocks == 0)
                powersAndFrequencies.AddRange(vectors == 0 ? [] : lines.Numbers(1, 1, 100));
            else
                throw lines.Error("these numbers belong to no frequency and count of samples announced before; export the file again");
        }
        return rowsLeft > 0 || blocks == 0 || 4 * blocks < powersAndFrequencies.Count
            ? throw lines.CutShort(rowsLeft > 0 ? $"{rowsLeft} rows are missing" : $"it ends before the samples of frequency {blocks + 1}")
            : new FilePattern("a CST far-field source", samples);
    }

    /// <summary>
    /// A block for each request and frequency: keys after #, then rows of θ, φ, four fields and perhaps three gains. Of several
    /// requests, the one with the most samples is read.
    /// </summary>
    public static FilePattern Feko(PatternLines lines)
    {
        var (samples, gains) = (new List<FileSample>(), new List<double>());
        var (hertz, announced, first, width) = (0.0, 1.0, 0, 0);
        var (request, requests) = ("", new List<string>());
        for (var more = lines.Next(); more || samples.Count > first; more = lines.Next())
        {
            if (lines.StartsWithNumber)
            {
                width = width == 0 ? Math.Max(lines.Cells.Length, 6) : width;
                var row = lines.Numbers(width);
                samples.Add(FileSample.OfParts(row[0], row[1], row.AsSpan(2), hertz));
                gains.Add(width == 9 ? PatternLines.FromDb(row[8]) : 0);
                requests.Add(request);
                continue;
            }
            if (lines.Text.StartsWith("**", StringComparison.Ordinal))
                continue;
            if (samples.Count > first)
            {
                if (samples.Count - first < announced)
                    throw lines.CutShort($"a block ends after {samples.Count - first} of its {announced} rows");
                (announced, first, width) = (1, samples.Count, 0);
            }
            var key = FekoKey().Match(lines.Text);
            var (name, value) = (key.Groups[1].Value.ToLowerInvariant(), key.Groups[2].Value);
            if (more && !lines.Text.StartsWith('#') && !lines.Text.StartsWith('"'))
                throw lines.Error($"{Quantities.Quote(lines.Text)} is neither a key nor a row of numbers; export the file again");
            request = name == "request name" ? value : request;
            if (name == "coordinate system" && !value.Equals("spherical", StringComparison.OrdinalIgnoreCase))
                throw lines.Error("only spherical coordinates are read; request the far field in θ and φ");
            if (name is "frequency" or "no. of theta samples" or "no. of phi samples")
            {
                var number = Quantities.TryNumber(value, out var read) ? read : throw lines.Error($"the {name} must be a number");
                (hertz, announced) = name == "frequency" ? (number, announced) : (hertz, announced * number);
            }
        }
        if (announced > 1 || (samples.Count > 0 && hertz != samples[^1].Hertz))
            throw lines.CutShort("its last block has no rows");
        // Some writers fill in the gains alone. Otherwise they only scale each frequency's fields.
        if (!samples.Exists(sample => sample.Field > 0))
            samples = [.. samples.Zip(gains, (sample, gain) => sample with { Field = gain })];
        var scales = samples
            .Zip(gains)
            .GroupBy(each => each.First.Hertz)
            .ToDictionary(sheet => sheet.Key, sheet => sheet.Max(each => each.Second) / sheet.Max(each => each.First.Field));
        var hasGains = scales.Values.All(scale => scale > 0 && double.IsFinite(scale));
        samples = hasGains ? samples.ConvertAll(sample => sample with { Field = sample.Field * scales[sample.Hertz] }) : samples;
        if (requests.CountBy(each => each).OrderByDescending(each => each.Value).ToArray() is not [var (largest, most), var (_, next), ..])
            return new FilePattern("a Feko far field", samples) { NamesGain = hasGains };
        List<FileSample> Of(string name) => [.. samples.Where((_, i) => requests[i] == name)];
        if (next == most && !requests.Distinct().Select(Of).All(other => other.Count < most || other.SequenceEqual(Of(largest))))
            throw lines.Error($"{Quantities.Quote(largest)} and another request are as large, and differ; export one of them alone");
        return new FilePattern("a Feko far field", Of(largest))
        {
            NamesGain = hasGains,
            Remark = $"Of its requests, {Quantities.Quote(largest)} has the most samples, and the others were not used.",
        };
    }

    /// <summary>Rows of θ, φ and three gains, which end with Eθ and Eφ. A null has no word for its polarisation, so a cell fewer.</summary>
    public static FilePattern Nec(PatternLines lines)
    {
        var samples = new List<FileSample>();
        var (hertz, first, isOpen) = (0.0, int.MaxValue, false);
        while (lines.Next())
        {
            if (first <= samples.Count && lines.StartsWithNumber)
            {
                var row = lines.Numbers(5, 11, 12);
                var polar = lines.LastNumbers(4);
                samples.Add(
                    new(row[0], row[1], PatternLines.FromDb(row[4]), hertz)
                    {
                        AlongTheta = polar[0] * Phasors.Of(polar[1] / 360),
                        AlongPhi = polar[2] * Phasors.Of(polar[3] / 360),
                    }
                );
                continue;
            }
            first =
                lines.Text.Contains("RADIATION PATTERNS") ? samples.Count
                : first < samples.Count ? int.MaxValue
                : first;
            isOpen = lines.Text.Contains("NUMERICAL ELECTROMAGNETICS") || (isOpen && !lines.Text.Contains("RUN TIME"));
            if (NecFrequency().Match(lines.Text) is { Success: true } found && Quantities.TryNumber(found.Groups[1].Value, out var mega))
                hertz = 1e6 * mega;
        }
        return isOpen
            ? throw lines.CutShort("the closing line with the run time is missing")
            : new FilePattern("NEC output", samples) { NamesGain = true };
    }

    [GeneratedRegex(@"^#+\s*([^:]*?)\s*:\s*(.*)$")]
    private static partial Regex FekoKey();

    [GeneratedRegex(@"^FREQUENCY\s*[:=]\s*(\S+)\s*MHZ", RegexOptions.IgnoreCase)]
    private static partial Regex NecFrequency();
}
