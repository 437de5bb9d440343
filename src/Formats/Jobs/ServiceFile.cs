using ClusterOpt.Algorithms;
using ClusterOpt.Algorithms.Mimo;
using ClusterOpt.Algorithms.Subarrays;
using ClusterOpt.Algorithms.Weights;
using ClusterOpt.Formats.Geometry;
using ClusterOpt.Formats.Keys;
using ClusterOpt.Formats.Kinds;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Jobs;

/// <summary>The service keys of any job, or of a file that has only those.</summary>
internal sealed class ServiceFile
{
    /// <summary>What a weights job asks of a pattern.</summary>
    private static readonly string[] OfWeights = ["steer", "beams", "beam", "failed", "max_sidelobe", "min_yield"];

    /// <summary>Limits that a search keeps, and that no figure of a given array is held against.</summary>
    private static readonly string[] Unchecked =
    [
        "aperture",
        "keep_out",
        "min_spacing",
        "min_efficiency",
        "max_dynamic_range",
        "max_beamwidth",
    ];

    private static readonly Key[] Keys =
    [
        new("title", new FreeText(), ""),
        new("seed", new Whole(0, long.MaxValue), "", "0"),
        ServiceKeys.Frequency,
        ServiceKeys.WaveSpeed,
        ServiceKeys.MainlobeRadius,
        ServiceKeys.MainlobeAngle,
        ServiceKeys.MaxScan,
        .. ServiceKeys.Service,
        ElementKeys.Polarisation,
        .. LimitKeys.All,
        ServiceKeys.Errors,
        .. new WeightsKind().Shape.Keys.Where(key => OfWeights.Contains(key.Name)),
        MimoKind.Snr,
        MimoKind.Window,
    ];

    private readonly Section _keys;
    private readonly JobKind? _kind;

    /// <summary>Whether the job lays out its own array, whose axes are then the ones that its keys mean.</summary>
    private readonly bool _hasAxes;

    /// <param name="file">The job.</param>
    /// <param name="folder">Its files.</param>
    /// <param name="waves">A frequency and a speed from the command line, for a job that has none.</param>
    public ServiceFile(UserFile file, JobFolder folder, (double Hertz, double Speed)? waves = null)
    {
        var (tree, source) = (YamlTree.Read(file), new JobSource(file, folder));
        if (waves is var (hertz, speed) && tree.Find("frequency") is null)
        {
            tree.Entries.Add((new(1, "frequency"), new YamlText(1, NumberText.Of(hertz))));
            if (tree.Find("wave_speed") is null)
                tree.Entries.Add((new(1, "wave_speed"), new YamlText(1, NumberText.Of(speed))));
        }
        _kind = tree.Find("kind") is null ? null : JobKind.Of(tree, source);
        _hasAxes = (tree.Find("array") ?? tree.Find("sites")) is YamlMap array && array.Find("file") is null;
        Key[] wanted = _kind switch
        {
            PlacementKind when tree.Find("aperture") is not null => [.. Keys, ApertureKeys.Aperture],
            MimoKind when tree.Find("transmit") is not null => [.. Keys, .. MimoKind.Sides],
            ThinningKind
            or TilingKind when (tree.Find("mainlobe_radius") ?? tree.Find("mainlobe_angle")) is null && tree.Find("sites") is not null =>
            [
                .. Keys,
                .. _kind.Shape.Keys.Where(key => key.Name is "sites" or "aperture" or "keep_out"),
            ],
            null or CoarrayKind => [.. Keys, CoarrayKind.Doa],
            _ => Keys,
        };
        if (_kind is not null && Array.FindAll(Unchecked, name => tree.Find(name) is not null) is [_, ..] limits)
            source.Notes.Add($"The array is not checked against the job's {string.Join(", ", limits)}.");
        // A job's other keys are passed over, but a misspelt one must not be.
        tree.Entries.RemoveAll(entry => Has(_kind?.Shape.Keys ?? [], entry.Key.Text) && !Has(wanted, entry.Key.Text));
        _keys = new Section(new Mapping(wanted).Read(tree, "", source), "", source);

        static bool Has(Key[] keys, string name) => keys.Any(key => key.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
    }

    public double? Hertz => _keys.Hertz();
    public double? Wavelength => _keys.Source.Wavelength;
    public List<string> Notes => _keys.Source.Notes;

    /// <summary>Whether it asks for more than a cone of steering.</summary>
    public bool HasService =>
        _kind is WeightsKind
        || _keys.Find("mainlobe_radius")?.Pair.X == Mainlobe.Strip
        || ServiceKeys
            .Service.Concat(LimitKeys.All)
            .Append(ServiceKeys.Errors)
            .Append(ServiceKeys.MainlobeAngle)
            .Any(key => _keys.Find(key.Name) is not null);

    public Dipole Dipole => ElementKeys.ReadDipole(_keys["element"]["dipole"]);

    public bool IsRadio => _keys.IsRadio();

    /// <summary>Whether it asks what a weights job does, so that an array is measured as that job's design is.</summary>
    public bool IsForWeights =>
        _kind is WeightsKind
        || OfWeights.Except(["max_sidelobe"]).Any(name => _keys.Find(name) is not null)
        || (_kind is null && _keys.Find("mask") is not null);

    private Point? GivenRadii => _keys.Find("transmit") is null ? _keys.Find("mainlobe_radius")?.Pair : MimoKind.ReadRadar(_keys).Mainlobe;

    /// <summary>No keys at all.</summary>
    public static ServiceFile Empty() => new(new UserFile("the service", "{}"u8.ToArray()), JobFolder.Of(null));

    public static ServiceFile Load(string path, (double Hertz, double Speed)? waves = null) =>
        new(UserFile.Load(path, Job.LargestJob), JobFolder.Beside(path), waves);

    /// <inheritdoc cref="ArraySource.InService"/>
    public (Layout Layout, ArrayGeometry? Surface) Take(GeometryFile file)
    {
        if (_keys.Find("window") is { } window)
            throw window.Error("is for a radar's two files; remove it, and give this array its weights in its file");
        if (file.Channels is not null && IsForWeights)
            throw _keys.Error("a weights job steers each element, and these share channels; give a service with scan in its place");
        if (_kind is MimoKind)
            Notes.Add("One file is taken as the radar's virtual array; for a board, give its transmitters and then its receivers.");
        if (file.Channels is null && _kind is TilingKind)
            Notes.Add(
                "Warning: no elements of the file share a channel, so each is steered on its own; "
                    + "for tiles, keep the columns of elements.csv."
            );
        return ArraySource.InService(file, _keys, _hasAxes);
    }

    /// <summary>The main lobe is the given one, or else the file's, or else the one that its kind of job would take.</summary>
    public ArrayDesign Measure(Layout layout, ArrayGeometry? surface, Symmetric2? mainlobe, Channels? channels = null) =>
        Placing(() =>
        {
            var geometry = Ports(layout, surface);
            var service =
                _kind is MimoKind
                    ? MimoKind.ReadService(_keys, geometry.IsLine)
                    : ServiceKeys
                        .Read(_keys, geometry.IsLine, mayCouple: true, geometry, hasPorts: true)
                        .Limited(_keys.Find("max_sidelobe")?.Number);
            service = service with { Channels = channels };
            var (radii, angles) = mainlobe is null ? MainlobeOfKind(service) : default;
            mainlobe ??=
                _kind is SubarraysKind && (radii ?? angles) is null ? SubarrayJob.Mainlobe(Symmetric2.Covariance(layout.Positions)) : null;
            if (
                geometry.IsCurved
                || geometry.IsColumn
                || angles is not null
                || service is not { Coupling: null, Embedded: null, Scattering: null, Envelope: null, Range: null, Channels: null }
                || !service.IsConvex(geometry.IsLine)
                || _keys.Find("mask") is not null
            )
                return InCases(layout, geometry, service, mainlobe, (radii, angles));
            if (radii is { } given)
            {
                service.Region(geometry.IsLine, null).CheckMainlobe(given);
                mainlobe = SidelobeRegion.Ellipse(given);
            }
            if (mainlobe is null)
                Notes.Add("The service gives no mainlobe_radius, so the main lobe ends at its first minimum.");
            return service.Measure(layout, mainlobe, ServiceKeys.ReadErrors(_keys), _keys.Seed);
        });

    /// <summary>An element without a weight is dead. Without <c>steer</c>, the beam is where the weights put it.</summary>
    public (WeightsJob Job, WeightsDesign Design) MeasureWeights(Layout layout, ArrayGeometry? surface, double? mainlobeRadius) =>
        Placing(() =>
        {
            var geometry = Ports(layout, surface);
            var job = WeightsKind.Read(_keys, Layout.Uniform(layout.Positions), surface) with { Seed = _keys.Seed, MinEfficiency = 1e-4 };
            var beam = _keys.Find("steer") is null && _keys.Find("beam") is null ? Aim(layout, geometry, job.Service) : job.Steer.Direction;
            var listed = _keys.Find("steer") is null ? NearestListed(beam) : null;
            beam = listed?.Direction ?? beam;
            job = job with
            {
                Steer = listed ?? (_keys.Find("steer") is null && job.Service.Scan.IsPoint ? Bearing.Of(beam) : job.Steer),
                Failed = [.. job.Failed.Union(Enumerable.Range(0, layout.Count).Where(n => layout.Weights[n] == 0))],
            };

            // A codebook's beams share the default main lobe of broadside.
            var lobed = mainlobeRadius is { } radius
                ? job with
                {
                    MainlobeRadii = new(radius, radius),
                    MainlobeAngles = null,
                }
                : WeightsKind.WithMainlobe(_keys, listed is null ? job : job with { Steer = default });
            job = lobed with { Steer = job.Steer };
            return (job, job.Measure(GivenArrays.TaperOf(geometry, layout.Weights, beam)));
        });

    /// <summary>A flat array's taper and what is asked of it, as <see cref="MeasureWeights"/> or the other road takes them.</summary>
    public (DrivenArray Array, Specification Specification) Driven(Layout layout, Channels? channels)
    {
        var specification = IsForWeights
            ? MeasureWeights(layout, null, null).Job.Specification
            : Measure(layout, null, null, channels).Asked;
        var geometry = ArrayGeometry.Flat(layout.Positions);
        return (
            specification.Drive(
                specification.Response(geometry),
                GivenArrays.TaperOf(geometry, layout.Weights, specification.Service.Beam, channels)
            ),
            specification
        );
    }

    /// <summary>Null unless the file has sources to find.</summary>
    public MusicEstimate? FindSources(Coarray? coarray) =>
        CoarrayKind.ReadDoa(_keys) is not { } scene ? null
        : coarray is { IsLine: true } ? Placing(() => CoarrayMusic.Estimate(coarray, scene, _keys.Seed))
        : throw _keys["doa"].Error("co-array MUSIC needs one line of elements on a grid; check the positions, or remove this key");

    public MimoDesign Measure(Point[] transmit, Point[] receive, double? mainlobeRadius)
    {
        if (_keys.Find("doa") is { } doa)
            throw doa.Error("co-array MUSIC is for one line of elements, and not for a radar; remove this key");
        try
        {
            var radii = mainlobeRadius is { } radius ? new Point(radius, radius) : GivenRadii;
            if (radii is null)
                Notes.Add("There is no mainlobe_radius, so the main lobe ends at its first minimum.");
            var isLine = MimoDesign.IsRow(transmit, receive) && (_keys.Find("transmit") is null || MimoKind.ReadRadar(_keys).IsLine);
            var (service, errors) = (MimoKind.ReadService(_keys, isLine), ServiceKeys.ReadErrors(_keys));
            if (
                OfWeights.Concat(LimitKeys.All.Select(key => key.Name)).Where(name => _keys.Find(name) is not null).ToArray()
                is [_, ..] stray
            )
                throw _keys.Error($"a radar takes no {string.Join(" or ", stray)}; remove that");
            var window = _keys.Find("window") is { } given ? SharedKeys.ReadTaper(given) : null;
            if (window is not null)
                Notes.Add("Levels and widths are those under the window. The Cramér-Rao bounds are for any processing.");
            return MimoDesign.Measure(transmit, receive, service, radii, _keys["snr"].Number, isLine, errors, _keys.Seed, window);
        }
        catch (InvalidJobException error)
        {
            throw error.Key.Length > 0 ? _keys.Source.Error(error.Key, error.Message) : new BadInputException(error.Message);
        }
    }

    /// <summary>A codebook's figures refer to its steerings, and a beam's top lies a little off its own.</summary>
    private Bearing? NearestListed(Direction top)
    {
        if (_keys.Find("beams") is not { } beams)
            return null;
        var (index, steering) = WeightsKind.ReadBeams(beams).Index().MinBy(beam => beam.Item.Direction.AngleTo(top));
        Notes.Add($"The weights are measured as beam {index} of the codebook, whose steering is nearest to their top.");
        return steering;
    }

    /// <summary>Weights that were made for a beam at broadside may not have their top exactly there.</summary>
    private Direction Aim(Layout layout, ArrayGeometry geometry, Service service)
    {
        GivenArrays.Check(new(service, geometry.IsLine, null), geometry, "");
        var beam = GivenArrays.BeamOf(geometry, layout.Weights, service);
        if (beam != Direction.Broadside && !service.Scan.IsPoint)
            Notes.Add("The file's phases steer the beam; the service's scan takes their place.");
        return geometry.IsLine ? Direction.FromSines(new(beam.U, 0))
            : geometry.IsColumn ? Direction.FromSines(new(0, beam.V))
            : beam;
    }

    private ArrayDesign InCases(
        Layout layout,
        ArrayGeometry geometry,
        Service service,
        Symmetric2? ellipse,
        (Point? Radii, Point? Angles) given
    )
    {
        var beam = Aim(layout, geometry, service);
        var aimed = service.Scan.IsPoint ? service with { Beam = beam } : service;
        if (ellipse is null && (given.Radii ?? given.Angles) is null && service.Envelope is null)
        {
            given = ServiceKeys.ReadMainlobe(_keys, aimed, geometry);
            var key = given.Angles is null ? "mainlobe_radius" : "mainlobe_angle";
            Notes.Add($"The service does not say where sidelobes begin, so it has the default {key}: {_keys.Node[key]?.ToJsonString()}.");
        }
        if (geometry.IsColumn && ellipse is { } round)
            (ellipse, given) = (null, (new Point(Mainlobe.Strip, 1 / Math.Sqrt(round.Yy)), null));
        InvalidJobException.Unless(
            ellipse is null || service.Envelope is null,
            "envelope",
            "says where sidelobes begin; leave out --mainlobe-radius"
        );
        var mainlobe = ellipse is { } form ? new(form) : GivenArrays.MainlobeOf(geometry, aimed, given.Radii, given.Angles);
        var specification = new Masks(new(aimed, geometry.IsLine, mainlobe), geometry.Breadth, geometry.IsCurved).OnLayout(
            LimitKeys.ReadMask(_keys)
        );
        var errors = ServiceKeys.ReadErrors(_keys);
        GivenArrays.Check(specification, geometry, "");
        return new(geometry, GivenArrays.TaperOf(geometry, layout.Weights, beam, service.Channels), specification, errors, _keys.Seed);
    }

    private (Point? Radii, Point? Angles) MainlobeOfKind(Service service)
    {
        if (service.Envelope is not null)
            return (GivenRadii, _keys.Find("mainlobe_angle")?.Pair);
        if (_keys.Find("sites") is not null && ThinningKind.ReadSites(_keys) is var sites)
            return ServiceKeys.ReadMainlobe(_keys, service, sites.Geometry.Among(sites.Allowed));
        var radii = _keys.Find("aperture") is null ? GivenRadii : ServiceKeys.ReadMainlobe(_keys, service, ApertureKeys.Read(_keys));
        return (radii, _keys.Find("mainlobe_angle")?.Pair);
    }

    /// <summary>The evaluated elements, which must be those of an index of embedded patterns if there is one.</summary>
    private ArrayGeometry Ports(Layout layout, ArrayGeometry? surface)
    {
        const double Tolerance = 0.01;
        var geometry = surface ?? ArrayGeometry.Flat(layout.Positions);
        if (ElementKeys.Indexed(_keys) is not { Positions: var indexed } || indexed.Length != geometry.Count)
            return geometry;
        double Misfit(int n) => (indexed[n] - indexed[0] - (geometry.Positions[n] - geometry.Positions[0])).Length;
        var worst = Enumerable.Range(0, indexed.Length).MaxBy(Misfit);
        return Misfit(worst) <= Tolerance
            ? geometry
            : throw _keys["element"]
                ["files"]
                .Error(
                    $"element {worst} stands {Misfit(worst):0.###} wavelengths from its port in the index; "
                        + "list the elements in the index's order and axes"
                );
    }

    /// <summary>Puts a key's place before any complaint about it. The array is the evaluated file, and has no key.</summary>
    private T Placing<T>(Func<T> measure)
    {
        try
        {
            return measure();
        }
        catch (InvalidJobException error)
        {
            throw _keys.Source.Error(error.Key == "array" ? "" : error.Key, error.Message);
        }
    }
}
