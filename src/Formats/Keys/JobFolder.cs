using System.IO.Enumeration;
using System.Text.RegularExpressions;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Keys;

/// <summary>Where the files that a job names are found.</summary>
internal abstract partial class JobFolder
{
    public const int LargestFile = 32 * UserFile.Megabyte;

    /// <summary>The folder of a job on disk.</summary>
    public static JobFolder Beside(string jobPath) => new OnDisk(Path.GetDirectoryName(jobPath) ?? "");

    /// <summary>The files that came with a job. It never touches the disk.</summary>
    public static JobFolder Of(IReadOnlyDictionary<string, byte[]>? files) => new Sent(files ?? new Dictionary<string, byte[]>());

    /// <summary>A path's folder, with its separator, and its bare name.</summary>
    public static (string Folder, string Name) Split(string path)
    {
        var start = path.LastIndexOfAny(['/', '\\']) + 1;
        return (path[..start], path[start..]);
    }

    public abstract UserFile Load(string path, int limit = LargestFile);

    public abstract bool Has(string path);

    /// <summary>The paths whose bare names fit one with * and ?, in the order of the numbers in them.</summary>
    public string[] Match(string pattern)
    {
        var (folder, name) = Split(pattern);
        return
        [
            .. Names(folder)
                .Where(each => FileSystemName.MatchesSimpleExpression(name, each))
                .Select(each => folder + each)
                .OrderBy(path => Digits().Replace(path, number => number.Value.PadLeft(12, '0')), StringComparer.Ordinal),
        ];
    }

    protected abstract IEnumerable<string> Names(string folder);

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Digits();

    private sealed class OnDisk(string root) : JobFolder
    {
        public override UserFile Load(string path, int limit = LargestFile) =>
            path.Contains('*') && !Has(path)
                ? throw new BadInputException($"{path}: this key takes one file; a name with * belongs in element.files")
                : UserFile.Load(Full(path), limit);

        public override bool Has(string path) => File.Exists(Full(path));

        protected override IEnumerable<string> Names(string folder) =>
            Directory.Exists(Full(folder + ".")) ? Directory.EnumerateFiles(Full(folder + ".")).Select(path => Split(path).Name) : [];

        private string Full(string path) => Path.Combine(root, path.Replace('\\', '/'));
    }

    /// <summary>A browser knows no folders, so a file that came under its bare name also answers to one path that ends in that.</summary>
    private sealed class Sent(IReadOnlyDictionary<string, byte[]> files) : JobFolder
    {
        private readonly Dictionary<string, string> _paths = [];

        public override UserFile Load(string path, int limit = LargestFile) =>
            files.GetValueOrDefault(NameOf(path)) switch
            {
                null => throw new BadInputException(
                    $"the file {Quantities.Quote(path)} did not come with the job; send it under that name"
                ),
                var bytes when bytes.Length > limit => throw UserFile.TooLarge(path, limit),
                var bytes => new UserFile(path, bytes),
            };

        public override bool Has(string path) => files.ContainsKey(path) || files.ContainsKey(Split(path).Name);

        protected override IEnumerable<string> Names(string folder) =>
            files.Keys.Select(Split).Where(path => path.Folder == folder || path.Folder.Length == 0).Select(path => path.Name).Distinct();

        private string NameOf(string path)
        {
            var name = files.ContainsKey(path) || !Has(path) ? path : Split(path).Name;
            _paths.TryAdd(name, path);
            return _paths[name] == path
                ? name
                : throw new BadInputException(
                    $"{Quantities.Quote(_paths[name])} has the same name, and only one such file came; rename one"
                );
        }
    }
}
