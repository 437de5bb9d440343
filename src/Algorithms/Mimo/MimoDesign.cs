using ClusterOpt.Algorithms.Subarrays;

namespace ClusterOpt.Algorithms.Mimo;

/// <summary>A radar's two sides, with the exact figures of the virtual array that they make.</summary>
public sealed class MimoDesign : Design
{
    internal const double UsualSnrDb = 10;

    /// <summary>Virtual elements that are nearer than this many wavelengths see the same phase, and count as one.</summary>
    private const double Coincident = 1e-3;

    internal MimoDesign(MimoJob job, MimoDraft draft)
        : this(
            draft.Antennas[..job.Transmit.Elements],
            draft.Antennas[job.Transmit.Elements..],
            job.Region,
            job.SnrDb,
            job.Errors,
            job.Seed
        )
    {
        Doa = job.Doa is not null && draft.DoaErrors is { } errors ? Finding(job, draft, job.Doa).Curve(errors) : null;
        WeakTargetsFound = draft.WeakTargetsFound;
        var halfWidth = Math.Min(job.InUse.FieldOfView.Narrowest(job.IsLine), job.Doa?.CapDegrees ?? 90);
        DoaThresholdDb = Doa is null ? null : DirectionFinding.Threshold(Doa, Scalars.SinDegrees(halfWidth));
        if (Unresolved is { } axis && (axis == "azimuth" || job.AsksForElevation))
            Misses = [new($"field_of_view.{axis}", axis == "azimuth" ? job.InUse.FieldOfView.Azimuth : job.InUse.FieldOfView.Elevation, 0)];
        if (job.MaxBeamwidths is var (across, upwards))
        {
            Require(job.IsLine ? "max_beamwidth" : "max_beamwidth[0]", Virtual.Metrics.BeamwidthUDeg ?? 180, across);
            Require("max_beamwidth[1]", job.IsLine ? 0 : Virtual.Metrics.BeamwidthVDeg ?? 180, upwards);
        }
        if (job.MinVirtualSpacing is { } least && VirtualSpacing < least - Aperture.Slack)
            Misses = [.. Misses, new("min_virtual_spacing", least, Math.Floor(1000 * VirtualSpacing) / 1000)];
    }

    internal MimoDesign(
        Point[] transmit,
        Point[] receive,
        SidelobeRegion region,
        double snrDb,
        ElementErrors? errors,
        long seed,
        Taper? window = null
    )
    {
        var positions = Board.Virtual(transmit, receive);
        (Transmit, Receive, Virtual) = (
            transmit,
            receive,
            new ArrayDesign(
                window is null ? Layout.Uniform(positions) : Windowed(positions, window),
                region,
                errors,
                seed,
                withMargins: false
            )
        );
        DistinctVirtualElements = positions.Where((at, k) => !positions.Take(k).Any(other => (other - at).Length < Coincident)).Count();
        var information = DirectionFinding.Information(positions, snrDb);
        var bound = region.IsLine ? new Symmetric2(1 / information.Xx, 0, double.NaN) : information.Inverse();
        static double? Degrees(double variance) => variance is > 0 and < 1e6 ? double.RadiansToDegrees(Math.Sqrt(variance)) : null;
        (CrbAzimuthDeg, CrbElevationDeg) = (Degrees(bound.Xx), Degrees(bound.Yy));
    }

    /// <summary>The transmitters, in wavelengths.</summary>
    public IReadOnlyList<Point> Transmit { get; }

    /// <summary>The receivers.</summary>
    public IReadOnlyList<Point> Receive { get; }

    /// <summary>Every transmitter plus every receiver, the latter changing fastest. Its peak sidelobe is the worst ambiguity.</summary>
    public ArrayDesign Virtual { get; }

    /// <summary>The virtual elements that stand in different places.</summary>
    public int DistinctVirtualElements { get; }

    /// <summary>The least standard deviation of one target's azimuth at broadside, from one snapshot.</summary>
    public double? CrbAzimuthDeg { get; }

    /// <summary>That of its elevation. A line has none.</summary>
    public double? CrbElevationDeg { get; }

    /// <summary>The simulated error for one target at each SNR, if the job asks.</summary>
    public IReadOnlyList<DoaPoint>? Doa { get; }

    /// <summary>At each SNR of the stronger of two targets, the share of trials in which both were found.</summary>
    public IReadOnlyList<double>? WeakTargetsFound { get; }

    /// <summary>The least distance between two virtual elements.</summary>
    internal double VirtualSpacing => Spacing.Smallest(Virtual.Layout.Positions);

    internal double? DoaThresholdDb { get; }

    /// <summary>The angle of the view, if there is one, along which all virtual elements stand in one place.</summary>
    internal string? Unresolved =>
        Virtual.Layout.Bounds.Size switch
        {
            { X: < Coincident } => "azimuth",
            { Y: < Coincident } when !Virtual.Specification.IsLine => "elevation",
            _ => null,
        };

    /// <summary>The figures of any board.</summary>
    /// <param name="transmit">Its transmitters.</param>
    /// <param name="receive">Its receivers.</param>
    /// <param name="service">Its use. Give the field of view as the scan too, if a target may stand anywhere in it.</param>
    /// <param name="mainlobeRadii">Where ambiguities begin. If null, at the first minimum.</param>
    /// <param name="snrDb">The SNR of each virtual channel.</param>
    /// <exception cref="InvalidJobException">The service contradicts itself, or the board is too large.</exception>
    public static MimoDesign Measure(
        Point[] transmit,
        Point[] receive,
        Service service,
        Point? mainlobeRadii = null,
        double snrDb = UsualSnrDb
    ) => Measure(transmit, receive, service, mainlobeRadii, snrDb, IsRow(transmit, receive), null, 0);

    internal static bool IsRow(Point[] transmit, Point[] receive) => Box.Around(transmit).Size.Y + Box.Around(receive).Size.Y == 0;

    /// <summary>A row may be judged over a view with elevation, as its job's planar boards are.</summary>
    internal static MimoDesign Measure(
        Point[] transmit,
        Point[] receive,
        Service service,
        Point? mainlobeRadii,
        double snrDb,
        bool isLine,
        ElementErrors? errors,
        long seed,
        Taper? window = null
    )
    {
        var count = (long)transmit.Length * receive.Length;
        InvalidJobException.Unless(
            count is >= 2 and <= MimoJob.MostVirtual,
            "",
            $"transmitters times receivers must be from 2 to {MimoJob.MostVirtual}, not {count}"
        );
        var size = Box.Around(transmit).Size + Box.Around(receive).Size;
        InvalidJobException.Unless(
            size.X > 0 || (!isLine && mainlobeRadii is not null),
            "",
            "the virtual array has no extent along x; swap the coordinates"
        );
        service.Check(isLine);
        service.CheckFolds(isLine);
        var region = service.Region(isLine, mainlobeRadii is { } radii ? SidelobeRegion.Ellipse(radii) : null);
        region.CheckSize(size, (int)count, "");
        if (mainlobeRadii is { } given)
            region.CheckMainlobe(given);
        return new(transmit, receive, region, snrDb, errors, seed, window);
    }

    /// <summary>Targets stand in view, and within the settings' cap.</summary>
    internal static DirectionFinding Finding(MimoJob job, MimoDraft draft, DoaSettings settings) =>
        new(new Board(job).Virtual(draft.Antennas).Positions, settings, job.InUse.FieldOfView.SeenBy(job.IsLine));

    /// <summary>The window spans the virtual grid along each axis, holes included. Channels in one place share its weight.</summary>
    private static Layout Windowed(Point[] positions, Taper window)
    {
        var places = Array.ConvertAll(positions, at => Array.FindIndex(positions, other => (other - at).Length < 10 * Coincident));
        int[] distinct = [.. places.Distinct()];
        var lattice = SiteLattice.Of([.. distinct.Select(k => positions[k])], "window");
        var step = lattice.Pitch with { X = lattice.Pitch.X / (lattice.IsTriangular ? 2 : 1) };
        var bounds = Box.Around(positions);
        static int Steps(double length, double pitch) => (int)Math.Round(length / pitch);
        var (across, upwards) = (window.Weights(Steps(bounds.Size.X, step.X) + 1), window.Weights(Steps(bounds.Size.Y, step.Y) + 1));
        var sharing = places.CountBy(place => place).ToDictionary();
        double Weight(Point offset) => across[Steps(offset.X, step.X)] * upwards[Steps(offset.Y, step.Y)];
        double[] weights = [.. positions.Select((at, k) => Weight(at - bounds.Low) / sharing[places[k]])];
        InvalidJobException.Unless(
            weights.Max() > 1e-9,
            "window",
            "gives every virtual element the weight 0; choose one whose ends are not 0"
        );
        return Layout.Real(positions, weights);
    }
}
