using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Keys;

/// <summary>A job file being read: where its keys stand, its wavelength, and the files that it names.</summary>
/// <param name="file">The job file.</param>
/// <param name="folder">Finds a file by the name that the job gives it.</param>
/// <param name="study">For one point of a study: the source of the whole, which reads each file once.</param>
internal sealed class JobSource(UserFile file, JobFolder folder, JobSource? study = null)
{
    private readonly Dictionary<string, long> _lines = [];

    private readonly Dictionary<string, object> _shared = [];

    /// <summary>The name under which each path travels.</summary>
    public Dictionary<string, string> Names { get; } = [];

    public SortedDictionary<string, UserFile> Files { get; } = new(StringComparer.Ordinal);

    /// <summary>In metres, once the job has given a frequency.</summary>
    public double? Wavelength { get; set; }

    /// <summary>How files were read, and anything odd about them.</summary>
    public List<string> Notes { get; } = [];

    /// <summary>The keys of the lengths that have a unit, and of those other than zero that have none.</summary>
    public (List<string> WithUnit, List<string> Bare) Lengths { get; } = ([], []);

    /// <summary>The unit of the first length that outlines an array, once one has been read.</summary>
    public LengthUnit? OutlineUnit { get; set; }

    /// <summary>To end a refusal with, since a forgotten unit is a likely cause in a job that has others.</summary>
    public string UnitReminder =>
        Lengths.WithUnit.Count > 0 && Lengths.Bare.Find(HasKey) is { } key
            ? $". Note that {key} has no unit, so it is in wavelengths"
            : "";

    /// <summary>Whether the file gives this key, and no default does.</summary>
    public bool HasKey(string key) => _lines.ContainsKey(key);

    public void Found(string key, long line) => _lines[key] = line;

    /// <summary>An error at a key, or at the nearest enclosing key that the file has.</summary>
    public BadInputException Error(string key, string message)
    {
        var found = key;
        while (found.Length > 0 && !_lines.ContainsKey(found))
            found = found[..Math.Max(found.LastIndexOfAny(['.', '[']), 0)];
        return file.Error(_lines.GetValueOrDefault(found, 1), key.Length > 0 ? $"{key}: {message}" : message);
    }

    /// <summary>
    /// Loads a file that the job names, or makes what is to travel in its place. It travels under its bare name, so that results hold
    /// no paths. Any complaint is placed at the key.
    /// </summary>
    public string Attach(string key, string path, Func<JobFolder, UserFile>? make = null)
    {
        try
        {
            var name = (study ?? this).Attach(path, make ?? (files => files.Load(path)));
            Files[name] = (study ?? this).Files[name];
            return name;
        }
        catch (BadInputException error)
        {
            throw Error(key, error.Message);
        }
    }

    /// <summary>A large value that the points of a study make once for each description.</summary>
    public T Shared<T>(string description, Func<T> make)
        where T : class
    {
        var all = (study ?? this)._shared;
        return (T)(all.TryGetValue(description, out var known) ? known : all[description] = make());
    }

    private string Attach(string path, Func<JobFolder, UserFile> make)
    {
        if (Names.TryGetValue(path, out var known))
            return known;
        var (loaded, name) = (make(folder), JobFolder.Split(path).Name);
        while (Files.TryGetValue(name, out var other) && !other.Bytes.AsSpan().SequenceEqual(loaded.Bytes))
            name = $"other-{name}";
        Files[name] = loaded;
        return Names[path] = name;
    }
}
