using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Patterns;

/// <summary>Packed embedded patterns for an array's ports, and how they were read.</summary>
internal sealed class EmbeddedSet
{
    /// <summary>In dB: the errors of interpolation from which a set gets a warning, and from which it is refused.</summary>
    private const double Doubtful = -40,
        Useless = -15;

    /// <param name="files">Packed ports, in the array's order.</param>
    /// <param name="positions">The array's, in wavelengths.</param>
    /// <param name="hertz">The job's frequency.</param>
    /// <param name="refersToOrigin">What the job says of the phases, if it does.</param>
    public EmbeddedSet(UserFile[] files, Direction[] positions, double? hertz, bool? refersToOrigin)
    {
        var count = files.Sum(file => PackedPorts.Open(file).Count);
        if (count != positions.Length)
        {
            throw new BadInputException(
                $"there are patterns for {count} port{(count == 1 ? "" : "s")}, and the array has {positions.Length} elements; give a file "
                    + "for each, in the array's order"
            );
        }
        var first = PackedPorts.Open(files[0]).Ports.First();
        if (first.Hertz.Length > 1 && hertz is null)
            throw files[0].Error("it has several frequencies, so the job needs one; add frequency");
        if ((double)count * first.Grid.Count * first.Hertz.Length > 1.1 * PortFiles.MostSamples)
            throw files[0].Error($"the set is larger than the limit of {PortFiles.MostSamples:0.#e0} samples; export fewer frequencies");
        var frequencies = Array.ConvertAll(first.Hertz, each => each > 0 ? each / hertz ?? 1 : 1);
        Patterns = new(first.Grid, frequencies, Sheets(files, first, count), positions, refersToOrigin);
        var misplaced = Patterns.Misplaced is var (port, place)
            ? $"the phases of pattern {port} are those of element {place} (counting from 0); list the files in the array's order"
            : null;
        if (misplaced is not null && refersToOrigin is null)
            throw new BadInputException($"{misplaced}, or if they are, set element.phase_reference: origin");
        var error = Math.Round(Patterns.InterpolationErrorDb);
        if (!(error <= Useless))
        {
            throw new BadInputException(
                $"the patterns change too quickly between samples to be interpolated, which would err by {error} dB; export finer angles, "
                    + "and check the ports' order and element.phase_reference"
            );
        }
        string?[] notes =
        [
            $"Read {count} embedded patterns, each as {first.Format}: {first.Description}. Their phases refer to "
                + (Patterns.RefersToOrigin ? "one origin" : "each element's own position")
                + (refersToOrigin is null ? ", as their slopes show." : ", as the job says."),
            Patterns.ContradictsPhases ? "Warning: the phases' slopes show the other reference; check element.phase_reference." : null,
            misplaced is null ? null : $"Warning: {misplaced}.",
            error > Doubtful ? $"Warning: between their samples the patterns are known only to {error} dB; export finer angles." : null,
        ];
        Notes = [.. notes.OfType<string>()];
    }

    public EmbeddedPatterns Patterns { get; }
    public string[] Notes { get; }

    private static PortFields[] Sheets(UserFile[] files, PortPattern first, int count)
    {
        var sheets = Array.ConvertAll(first.Hertz, _ => new PortFields(first.Grid, count));
        foreach (var (index, (file, port)) in files.SelectMany(file => PackedPorts.Open(file).Ports.Select(port => (file, port))).Index())
        {
            PortFiles.RequireSameGrid(port, file.Name, first, files[0].Name);
            foreach (var (sheet, parts) in sheets.Zip(port.Parts))
            {
                for (var sample = 0; sample < first.Grid.Count; sample++)
                    parts.AsSpan(4 * sample, 4).CopyTo(sheet.At(sample)[(4 * index)..]);
            }
        }
        return sheets;
    }
}
