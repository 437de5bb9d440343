using ClusterOpt.Formats.Keys;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Patterns;

/// <summary>
/// Finds the files of a set of embedded patterns, and packs them one at a time, so that their text is never held together.
/// </summary>
internal static class PortFiles
{
    public const int MostPorts = 1024;

    /// <summary>Directions times frequencies times ports. Finer grids are thinned to fit.</summary>
    public const double MostSamples = 5.5e6;

    /// <summary>In degrees. A grid is never thinned past this.</summary>
    private const double CoarsestStep = 5;

    /// <summary>An HFSS index, a pattern with * or ? in its name, or one of a list of so many files.</summary>
    public static UserFile Pack(JobFolder folder, string path, int listed)
    {
        var file = folder.Has(path) || path.IndexOfAny(['*', '?']) < 0 ? folder.Load(path, PackedPorts.Largest) : null;
        if (file is not null && PackedPorts.Is(file))
            return file;
        var (paths, positions) =
            file is null ? (folder.Match(path), [])
            : listed == 1 && IsIndex(file) ? ReadIndex(file, folder, JobFolder.Split(path).Folder)
            : ([path], []);
        if (paths.Length is 0 or > MostPorts)
            throw new BadInputException($"{path}: it names {paths.Length} files, and a set has from 1 to {MostPorts}; check the path");
        RefuseGaps(path, file is null ? paths : []);
        using var packed = new PackedPorts(paths.Length, positions);
        PortPattern? first = null;
        foreach (var each in paths)
        {
            var text = folder.Load(each, PackedPorts.Largest);
            var port = PortPattern.Read(text);
            RequireSameGrid(port, text.Name, first ??= port, paths[0]);
            packed.Add(Fitted(port, text, listed * paths.Length));
        }
        return new UserFile(path, packed.ToArray());
    }

    public static void RequireSameGrid(PortPattern port, string name, PortPattern first, string firstName)
    {
        if (!port.HasGridOf(first))
        {
            throw new BadInputException(
                $"{name}: its grid has {port.Description}, and that of {firstName} has {first.Description}; export every port with "
                    + "the same angles and frequencies"
            );
        }
    }

    private static bool IsIndex(UserFile file) =>
        file.Bytes.Length < UserFile.Megabyte && file.Text().TrimStart().StartsWith("Source", StringComparison.OrdinalIgnoreCase);

    /// <summary>Under a heading, each row has a source's name, its file without the ending, and x, y and z in metres.</summary>
    private static (string[] Paths, Direction[] Positions) ReadIndex(UserFile index, JobFolder folder, string beside)
    {
        var (lines, paths, positions) = (new PatternLines(index, index.Text()), new List<string>(), new List<Direction>());
        lines.Next();
        while (lines.Next())
        {
            if (lines.Cells is not [_, .., var name, _, _, _] || lines.LastNumbers(3) is not [var x, var y, var z])
                throw lines.Error("a row needs a source, a file, and x, y and z in metres; export the patterns again");
            var path = beside + (name.EndsWith(".ffd", StringComparison.OrdinalIgnoreCase) ? name : $"{name}.ffd");
            if (!folder.Has(path))
                throw lines.Error(
                    $"the file {Quantities.Quote(JobFolder.Split(path).Name)} of port {paths.Count} is missing; put it beside the index"
                );
            paths.Add(path);
            positions.Add(new(x, y, z));
        }
        return ([.. paths], [.. positions]);
    }

    /// <summary>Files that differ in one running number must not skip one, or every later port would get its neighbour's pattern.</summary>
    private static void RefuseGaps(string pattern, string[] paths)
    {
        if (paths.Length < 3)
            return;
        var start = paths.Min(path => path.AsSpan().CommonPrefixLength(paths[0]));
        var numbers = Array.ConvertAll(paths, path =>
            int.TryParse(Path.GetFileNameWithoutExtension(path[start..]), out var n) ? n : (int?)null
        );
        var steps = numbers.Zip(numbers.Skip(1), (before, after) => after - before).ToArray();
        if (steps.All(step => step is not null) && steps.Contains(1) && Array.FindIndex(steps, step => step > 1) is >= 0 and var gap)
        {
            throw new BadInputException(
                $"{pattern}: a port's file is missing between {JobFolder.Split(paths[gap]).Name} and "
                    + $"{JobFolder.Split(paths[gap + 1]).Name}; add it, or list the files one by one"
            );
        }
    }

    private static PortPattern Fitted(PortPattern port, UserFile file, int ports)
    {
        var stride = (int)Math.Ceiling(Math.Sqrt(port.Grid.Count * port.Hertz.Length * (ports / MostSamples)));
        if (stride == 1)
            return port;
        var thinned = port.Thinned(stride);
        return thinned.Grid.Thetas[1] <= CoarsestStep && thinned.Grid.Phis.Length * CoarsestStep >= 360
            ? thinned with
            {
                Format = $"{port.Format}, keeping one angle in {stride}",
            }
            : throw file.Error(
                $"{ports} ports of {port.Description} are more than the limit of {MostSamples:0.#e0} samples; export fewer "
                    + "frequencies, or only the front hemisphere"
            );
    }
}
