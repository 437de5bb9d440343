using ClusterOpt.Algorithms;
using ClusterOpt.Algorithms.Mimo;
using ClusterOpt.Algorithms.Subarrays;
using ClusterOpt.Formats.Keys;
using ClusterOpt.Formats.Kinds;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Jobs;

/// <summary>The service keys of any job, or of a file that has only those.</summary>
internal sealed class ServiceFile
{
    private static readonly Key[] Keys =
    [
        new("title", new FreeText(), ""),
        new("seed", new Whole(0, long.MaxValue), "", "0"),
        ServiceKeys.Frequency,
        ServiceKeys.WaveSpeed,
        ServiceKeys.MainlobeRadius,
        ServiceKeys.MaxScan,
        .. ServiceKeys.Service,
        ServiceKeys.Errors,
        MimoKind.Snr,
    ];

    private readonly Section _keys;
    private readonly JobKind? _kind;

    public ServiceFile(UserFile file, Func<string, UserFile> load)
    {
        var (tree, source) = (YamlTree.Read(file), new JobSource(file, load));
        _kind = tree.Find("kind") is null ? null : JobKind.Of(tree, source);
        Key[] wanted = _kind switch
        {
            PlacementKind when tree.Find("aperture") is not null => [.. Keys, ApertureKeys.Aperture],
            MimoKind when tree.Find("transmit") is not null => [.. Keys, .. MimoKind.Sides],
            _ => Keys,
        };
        // A job's other keys are passed over, but a misspelt one must not be.
        tree.Entries.RemoveAll(entry => Has(_kind?.Shape.Keys ?? [], entry.Key.Text) && !Has(wanted, entry.Key.Text));
        _keys = new Section(new Mapping(wanted).Read(tree, "", source), "", source);

        static bool Has(Key[] keys, string name) => keys.Any(key => key.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
    }

    public double? Hertz => _keys.Hertz();
    public double? Wavelength => _keys.Source.Wavelength;
    public List<string> Notes => _keys.Source.Notes;

    /// <summary>Whether it asks for more than a cone of steering.</summary>
    public bool HasService => ServiceKeys.Service.Append(ServiceKeys.Errors).Any(key => _keys.Find(key.Name) is not null);

    private Point? GivenRadii => _keys.Find("transmit") is null ? _keys.Find("mainlobe_radius")?.Pair : MimoKind.ReadRadar(_keys).Mainlobe;

    /// <summary>No keys at all.</summary>
    public static ServiceFile Empty() => new(new UserFile("the service", "{}"u8.ToArray()), Job.Beside(""));

    public static ServiceFile Load(string path) => new(UserFile.Load(path, Job.LargestJob), Job.Beside(path));

    /// <summary>The main lobe is the given one, or else the file's, or else the one that its kind of job would take.</summary>
    public ArrayDesign Measure(Layout layout, Symmetric2? mainlobe)
    {
        try
        {
            var isLine = layout.Bounds.Size.Y == 0;
            var service = _kind is MimoKind ? MimoKind.ReadService(_keys, isLine) : ServiceKeys.Read(_keys, isLine);
            var radii = _keys.Find("aperture") is null
                ? GivenRadii
                : ServiceKeys.ReadMainlobe(_keys, service, ApertureKeys.Read(_keys));
            if (mainlobe is null && radii is { } given)
            {
                service.Region(isLine, null).CheckMainlobe(given);
                mainlobe = SidelobeRegion.Ellipse(given);
            }
            mainlobe ??= _kind is SubarraysKind ? SubarrayJob.Mainlobe(Symmetric2.Covariance(layout.Positions)) : null;
            if (mainlobe is null)
                Notes.Add("The service gives no mainlobe_radius, so the main lobe ends at its first minimum.");
            return service.Measure(layout, mainlobe, ServiceKeys.ReadErrors(_keys), _keys.Seed);
        }
        catch (InvalidJobException error)
        {
            throw _keys.Source.Error(error.Key, error.Message);
        }
    }

    public MimoDesign Measure(Point[] transmit, Point[] receive, double? mainlobeRadius)
    {
        try
        {
            var radii = mainlobeRadius is { } radius ? new Point(radius, radius) : GivenRadii;
            if (radii is null)
                Notes.Add("There is no mainlobe_radius, so the main lobe ends at its first minimum.");
            var isLine = Box.Around(transmit).Size.Y + Box.Around(receive).Size.Y == 0;
            return MimoDesign.Measure(transmit, receive, MimoKind.ReadService(_keys, isLine), radii, _keys["snr"].Number);
        }
        catch (InvalidJobException error)
        {
            throw error.Key.Length > 0 ? _keys.Source.Error(error.Key, error.Message) : new BadInputException(error.Message);
        }
    }
}
