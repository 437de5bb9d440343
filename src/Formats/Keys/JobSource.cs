using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Keys;

/// <summary>A job file being read: where its keys stand, its wavelength, and the files that it names.</summary>
/// <param name="file">The job file.</param>
/// <param name="load">Finds a file by the name that the job gives it.</param>
internal sealed class JobSource(UserFile file, Func<string, UserFile> load)
{
    private readonly Dictionary<string, long> _lines = [];

    public SortedDictionary<string, UserFile> Files { get; } = new(StringComparer.Ordinal);

    /// <summary>In metres, once the job has given a frequency.</summary>
    public double? Wavelength { get; set; }

    /// <summary>How files were read, and anything odd about them.</summary>
    public List<string> Notes { get; } = [];

    public void Found(string key, long line) => _lines[key] = line;

    /// <summary>An error at a key, or at the nearest enclosing key that the file has.</summary>
    public BadInputException Error(string key, string message)
    {
        var found = key;
        while (found.Length > 0 && !_lines.ContainsKey(found))
            found = found[..Math.Max(found.LastIndexOfAny(['.', '[']), 0)];
        return file.Error(_lines.GetValueOrDefault(found, 1), key.Length > 0 ? $"{key}: {message}" : message);
    }

    /// <summary>Loads a file that the job names. It travels under its bare name, so that results hold no paths.</summary>
    public string Attach(string path)
    {
        var loaded = load(path);
        var name = path[(path.LastIndexOfAny(['/', '\\']) + 1)..];
        while (Files.TryGetValue(name, out var other) && !other.Bytes.AsSpan().SequenceEqual(loaded.Bytes))
            name = $"other-{name}";
        Files[name] = loaded;
        return name;
    }

    /// <summary>The same, with any complaint placed at the key.</summary>
    public string Attach(string key, string path)
    {
        try
        {
            return Attach(path);
        }
        catch (BadInputException error)
        {
            throw Error(key, error.Message);
        }
    }
}
