using ClusterOpt.Algorithms.Searches.Minimax;
using ClusterOpt.Algorithms.Subarrays;

namespace ClusterOpt.Algorithms.Mimo;

/// <summary>Where do a radar's transmitters and receivers go, so that no two directions in view are mistaken for each other?</summary>
/// <param name="Transmit">The transmitters.</param>
/// <param name="Receive">The receivers.</param>
public sealed record MimoJob(MimoSide Transmit, MimoSide Receive) : DesignJob<MimoDesign>
{
    internal const int MostVirtual = 4096;
    private const double MostGridSites = 40_000;

    private Memo<SidelobeRegion> _region;

    /// <summary>The band, the field of view and the two-way element pattern. Without a scan, a target may stand anywhere in view.</summary>
    public Service Service { get; init; } = new();

    /// <summary>Whether the service's scan holds as it is, even if it is broadside alone.</summary>
    public bool KeepsScan { get; init; }

    /// <summary>Random errors on each virtual channel, whose effect is reported.</summary>
    public ElementErrors? Errors { get; init; }

    /// <summary>Where ambiguities begin along u and along v. By default it follows from the virtual aperture.</summary>
    public Point? MainlobeRadii { get; init; }

    /// <summary>Puts both sides on one board, with this least distance from any transmitter to any receiver.</summary>
    public double? MinSeparation { get; init; }

    /// <summary>Puts every x and y on a multiple of these pitches.</summary>
    public Point? Grid { get; init; }

    /// <summary>Limits on the half-power widths at broadside, in degrees of azimuth and of elevation. A line has only the first.</summary>
    public Point? MaxBeamwidths { get; init; }

    /// <summary>The least distance between two virtual elements, which makes them all distinct.</summary>
    public double? MinVirtualSpacing { get; init; }

    /// <summary>The SNR of each virtual channel, for the Cramér-Rao bound.</summary>
    public double SnrDb { get; init; } = MimoDesign.UsualSnrDb;

    /// <summary>Simulates direction finding with one target and with two.</summary>
    public DoaSettings? Doa { get; init; }

    /// <summary>How much weaker the second target is, in dB.</summary>
    public double WeakerTargetDb { get; init; } = 10;

    internal Service InUse => KeepsScan || !Service.Scan.IsPoint ? Service : Service with { Scan = Service.FieldOfView };
    internal bool IsLine => Transmit.Aperture.IsLine && Receive.Aperture.IsLine;

    /// <summary>Whether the view names an elevation, or an aperture has room for more than one row.</summary>
    internal bool AsksForElevation => !Service.FieldOfView.IsRound || Size.Y > Transmit.Footprint.Y + Receive.Footprint.Y + Aperture.Slack;

    internal Point Size => Transmit.Aperture.Bounds.Size + Receive.Aperture.Bounds.Size;

    internal Point Mainlobe => MainlobeRadii ?? InUse.DefaultMainlobe(Aperture.Of(Box.Centred(default, Size)));

    internal SidelobeRegion Region => _region.Of(this, job => job.InUse.Region(job.IsLine, SidelobeRegion.Ellipse(job.Mainlobe)));

    internal override int? DefaultStarts =>
        Grid is null ? MinimaxSearch.DefaultStarts(new MimoProblem(this)) : GridWalk.DefaultStarts(this);

    internal override double? GratingLobeDb => Grid is { } pitch ? GratingLobes.LevelDb(pitch, Region) : null;

    internal override void Check()
    {
        Transmit.Check("transmit");
        Receive.Check("receive");
        InvalidJobException.Unless(
            Transmit.Elements * Receive.Elements is >= 2 and <= MostVirtual,
            "receive.elements",
            $"transmitters times receivers must be from 2 to {MostVirtual}, not {Transmit.Elements * Receive.Elements}"
        );
        InvalidJobException.Within(MinSeparation, 0, 1e4, "min_separation");
        InvalidJobException.Within(MinVirtualSpacing, 0.01, 1e4, "min_virtual_spacing");
        InvalidJobException.Within(MaxBeamwidths?.X, 0.01, 180, "max_beamwidth");
        InvalidJobException.Within(MaxBeamwidths?.Y, 0.01, 180, "max_beamwidth");
        InvalidJobException.Unless(
            !IsLine || MaxBeamwidths?.X == MaxBeamwidths?.Y,
            "max_beamwidth",
            "line apertures have no width in elevation; give one number"
        );
        InvalidJobException.Within(SnrDb, -60, 60, "snr");
        InvalidJobException.Within(WeakerTargetDb, 0, 60, "doa.weaker_target");
        InUse.Check(IsLine);
        InUse.CheckFolds(IsLine);
        Errors?.Check();
        Doa?.Check();
        Region.CheckMainlobe(Mainlobe);
        Region.CheckSize(Size, Transmit.Elements * Receive.Elements, "transmit.aperture");
        new Board(this).CheckShared();
        if (Grid is { } pitch)
            CheckGrid(pitch);
    }

    private protected override Problem<MimoDesign> Choose()
    {
        MimoDesign Measured(MimoDraft draft) => new(this, draft);
        return Grid is null
            ? Of(
                new MimoSearch<MinimaxState, Layout>(this, new MinimaxSearch(new MimoProblem(this), Seed, StartsInUse), layout =>
                    layout.Positions
                ),
                Measured
            )
            : Of(
                new MimoSearch<EvolutionState<Candidate>, Candidate>(this, new GridWalk(this).Search(), found => found.Layout.Positions),
                Measured
            );
    }

    private void CheckGrid(Point pitch)
    {
        InvalidJobException.Unless(pitch is { X: > 0, Y: > 0 }, "grid", "needs a pitch above 0");
        foreach (var (key, side) in (ReadOnlySpan<(string, MimoSide)>)[("transmit", Transmit), ("receive", Receive)])
        {
            var size = side.Aperture.Bounds.Size;
            InvalidJobException.Unless(
                (size.X / pitch.X + 1) * (size.Y / pitch.Y + 1) <= MostGridSites,
                "grid",
                $"gives {key} more than {MostGridSites} sites; widen the pitch"
            );
            var sites = GridWalk.Sites(side, pitch);
            InvalidJobException.Unless(
                sites.Length > 0 || side.Footprint == default,
                "grid",
                $"no row or column of it leaves room for the footprint in {key}.aperture; it runs through the origin, so move the "
                    + "aperture, enlarge it, or give grid a pitch along x and another along y"
            );
            InvalidJobException.Unless(
                sites.Length >= side.Elements,
                "grid",
                $"gives {key} {sites.Length} sites for its {side.Elements} elements; narrow the pitch"
            );
            foreach (var (i, pin) in side.Fixed.Index())
                InvalidJobException.Unless(
                    sites.Any(site => (site - pin).Length < 1e-6),
                    $"{key}.fixed[{i}]",
                    "is not on a multiple of grid; move it there"
                );
        }
    }
}
