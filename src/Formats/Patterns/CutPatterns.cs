using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Patterns;

/// <summary>The formats that hold a pattern as separate cuts.</summary>
internal static class CutPatterns
{
    /// <summary>Each cut has a title, a line of seven numbers, and a row of two or three complex components for each angle.</summary>
    public static FilePattern Grasp(PatternLines lines)
    {
        var samples = new List<FileSample>();
        while (lines.Next())
        {
            if (!IsGraspHeading(lines.Cells) && !lines.Next())
                throw lines.CutShort("its last cut has no rows");
            if (lines.Numbers(7) is not [var first, var step, >= 1 and var count, var constant, var basis, var sort, var components])
                throw lines.Error("a cut must have at least one row");
            if (basis is not (1 or 2 or 3 or 4) || sort is not (1 or 2) || components is not (2 or 3))
                throw lines.Error("only polar or conical cuts of two field components are read; export θ and φ, circular or Ludwig 3");
            for (var row = 0; row < count; row++)
            {
                if (!lines.Next() || !lines.StartsWithNumber)
                    throw lines.CutShort($"a cut ends after {row} of its {count} rows");
                var (theta, phi) = sort == 1 ? (first + row * step, constant) : (constant, first + row * step);
                var sample = FileSample.OfParts(theta, phi, lines.Numbers(4, 2 * (int)components), 0);
                samples.Add(basis == 1 ? sample : new(theta, phi, sample.Field, 0));
            }
        }
        return new("GRASP cuts", samples);
    }

    /// <summary>Planet counts gain over a half-wave dipole, unless the line says dBi.</summary>
    private static double? PlanetGainDbi(string[] cells) =>
        cells is [var word, .. var rest]
        && word.Equals("GAIN", StringComparison.OrdinalIgnoreCase)
        && Quantities.Split(string.Concat(rest)) is var (gain, unit)
            ? gain + (unit.Equals("dBi", StringComparison.OrdinalIgnoreCase) ? 0 : 2.15)
            : null;

    private static bool IsGraspHeading(string[] cells) =>
        cells is [_, _, _, _, _, "1" or "2", "2" or "3"] && cells.All(cell => Quantities.TryNumber(cell, out _));

    /// <summary>
    /// Two cuts of attenuation in dB. The horizontal one runs clockwise from above, and the vertical one downwards from the front
    /// horizon. Between them the attenuations add. The horizontal one fades out past 60° of elevation, so that each pole has one value.
    /// </summary>
    public static FilePattern Planet(PatternLines lines)
    {
        var cuts = new Dictionary<string, List<(double Angle, double LossDb)>>();
        double? gainDbi = null;
        while (lines.Next())
        {
            gainDbi ??= PlanetGainDbi(lines.Cells);
            if (lines.StartsWithNumber)
                throw lines.Error("this row belongs to no cut; check the count after HORIZONTAL or VERTICAL");
            if (lines.Cells is not [var word, var count] || word.ToUpperInvariant() is not ("HORIZONTAL" or "VERTICAL"))
                continue;
            var rows =
                int.TryParse(count, out var given) && given is >= 8 and <= 3601 ? given : throw lines.Error("a cut needs 8 to 3601 rows");
            if (!cuts.TryAdd(word.ToUpperInvariant(), [.. Enumerable.Range(0, rows).Select(row => Row(row, rows))]))
                throw lines.Error("this is a second pattern; keep one to a file");
        }
        if (!cuts.TryGetValue("HORIZONTAL", out var around) || !cuts.TryGetValue("VERTICAL", out var vertical))
            throw lines.CutShort("it lacks the HORIZONTAL or the VERTICAL cut");
        if (around.Concat(vertical).Average(row => row.LossDb) < 0)
            throw lines.Error("a Planet file holds attenuations, and these are negative; change their sign");
        var ahead = around.MinBy(row => Math.Abs(row.Angle)).LossDb;

        // Steps finer than a degree would only swell the grid.
        var samples =
            from down in vertical.Where(row => Math.Abs(row.Angle) <= 90).DistinctBy(row => Math.Round(row.Angle))
            from turn in around.DistinctBy(row => Math.Round(row.Angle))
            let share = Math.Min(2 * double.CosPi(down.Angle / 180), 1)
            select new FileSample(
                90 + down.Angle,
                -turn.Angle,
                PatternLines.FromDb((gainDbi ?? 0) - down.LossDb - share * (turn.LossDb - ahead)),
                0
            );
        return new("a Planet file", [.. samples])
        {
            Faces = Facing.AzimuthZero,
            NamesGain = gainDbi is not null,
            Remark = "Off its two cuts, their attenuations were added.",
        };

        (double, double) Row(int row, int rows) =>
            lines.Next() && lines.StartsWithNumber && lines.Numbers(2) is [var angle, var loss]
                ? (Math.IEEERemainder(angle, 360), loss)
                : throw lines.CutShort($"a cut ends after {row} of its {rows} rows");
    }
}
