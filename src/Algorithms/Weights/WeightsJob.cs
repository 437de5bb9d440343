namespace ClusterOpt.Algorithms.Weights;

/// <summary>Which excitations give this array the lowest sidelobes under a mask?</summary>
/// <param name="Array">The elements. Their weights are only what the result is compared with.</param>
public sealed record WeightsJob(Layout Array) : DesignJob<WeightsDesign>
{
    internal const int MostElements = 2500;

    /// <summary>Every element's phasor in every sampled direction is held in memory.</summary>
    private const double MostEntries = 2.5e7;

    private Memo<Requirements> _requirements;
    private Memo<Specification> _specification;
    private Memo<ArrayGeometry> _geometry;

    /// <summary>The indices of dead elements, which get no weight.</summary>
    public IReadOnlyList<int> Failed { get; init; } = [];

    /// <summary>Where a pencil beam points.</summary>
    public Bearing Steer { get; init; }

    /// <summary>The band, the field of view and the element. A scan may stand in for <see cref="Steer"/>.</summary>
    public Service Service { get; init; } = new();

    /// <summary>Random errors, whose effect on a pencil beam is reported.</summary>
    public ElementErrors? Errors { get; init; }

    /// <summary>Where a pencil beam's sidelobes begin along u and along v. By default it follows from the array's extent.</summary>
    public Point? MainlobeRadii { get; init; }

    /// <summary>Ceilings that must hold while the peak sidelobe is lowered.</summary>
    public IReadOnlyList<MaskRow> Mask { get; init; } = [];

    /// <summary>The lowest taper efficiency allowed. By default it is 0.5 for a pencil beam, and a shaped one has no limit.</summary>
    public double? MinEfficiency { get; init; }

    /// <summary>A shaped beam, in place of a pencil.</summary>
    public ShapedBeam? Beam { get; init; }

    /// <summary>What the feed can apply.</summary>
    public Hardware Hardware { get; init; } = new();

    /// <summary>The elements in space, if they stand on a curve.</summary>
    internal ArrayGeometry? Surface { get; init; }

    /// <summary>In place of <see cref="MainlobeRadii"/>: degrees from the beam, across and upwards.</summary>
    internal Point? MainlobeAngles { get; init; }

    /// <summary>A difference beam, in place of a pencil.</summary>
    internal DifferenceBeam? Difference { get; init; }

    /// <summary>The share of built arrays that must keep the ceilings.</summary>
    internal double? MinYield { get; init; }

    internal Allowance Allowance { get; private init; } = new();

    internal Draws? Draws => Draws.Of(Errors, Seed, isThorough: MinYield is not null);

    internal int[] Working => [.. Enumerable.Range(0, Array.Count).Except(Failed)];

    internal ArrayGeometry Geometry => _geometry.Of(this, job => job.Surface ?? ArrayGeometry.Flat(job.Array.Positions));
    internal bool IsLine => Geometry.IsLine;
    internal bool Folds => Specification.Folds(Geometry.IsCurved);
    internal bool NearlyFolds => Specification.NearlyFolds(Geometry.IsCurved);
    internal Point Mainlobe => MainlobeRadii ?? Service.DefaultMainlobe(Array.Positions);
    internal Specification Specification => _specification.Of(this, job => job.Specify());
    internal Requirements Requirements => _requirements.Of(this, Requirements.Of);

    internal override double? GratingLobeDb => Beam is null && Folds ? GratingLobes.LevelDb(Array.Positions, Specification.Region) : null;

    /// <summary>Only a curve or embedded patterns have directions behind the array.</summary>
    private double WidestAzimuth => Geometry.IsCurved || Service.Embedded is not null ? 180 : 90;

    internal override int? DefaultStarts => Beam is null && Hardware.IsIdeal ? null : WeightsSearch.DefaultStarts(Requirements, Hardware);

    internal override void Check()
    {
        InvalidJobException.Within(Array.Count, 2, MostElements, "array");
        InvalidJobException.Unless(
            Service.Embedded is not null || Geometry.SmallestSpacing > 1e-6,
            "array",
            "two of its elements coincide; remove one"
        );
        InvalidJobException.Unless(
            !Geometry.IsColumn || Steer.Azimuth == 0,
            "steer",
            "a line along y steers in elevation alone; write steer: {elevation: ...}"
        );
        foreach (var (i, element) in Failed.Index())
            InvalidJobException.Unless(
                element >= 0 && element < Array.Count,
                $"failed[{i}]",
                $"must be from 0 to {Array.Count - 1}, not {element}"
            );
        InvalidJobException.Unless(Working.Length >= 2, "failed", "leaves fewer than two elements");
        InvalidJobException.Within(MinEfficiency, 1e-4, 1, "min_efficiency");
        InvalidJobException.Unless(
            Math.Abs(Steer.Azimuth) <= WidestAzimuth && Math.Abs(Steer.Elevation) <= (IsLine ? 0 : 90),
            "steer",
            IsLine
                ? "a line steers in azimuth alone, within ±90 degrees"
                : $"must lie within ±{WidestAzimuth} degrees of azimuth and ±90 of elevation"
        );
        Hardware.Check();
        Beam?.Check(IsLine || Service.FieldOfView.Elevation == 0, WidestAzimuth);
        Errors?.Check();
        Masks.Check(Mask, IsLine, WidestAzimuth, Beam is null && Difference is null ? Steer : null);
        CheckService();
        CheckLimits();
        Masks.CheckWindows(Specification, Mask.Count > 0 ? "mask" : "beam");
        InvalidJobException.Unless(
            Requirements.Samples * Working.Length <= MostEntries,
            "array",
            $"{Working.Length} elements over {Array.Bounds.Size.X:0.#} by {Array.Bounds.Size.Y:0.#} wavelengths are too "
                + "many to weight: elements times "
                + $"sampled directions may be {MostEntries:0.#e0}; check the units, or narrow the band, the mask or the field of view"
        );
    }

    /// <summary>The job that is solved in its place.</summary>
    internal WeightsJob Aimed(Allowance? allowance) =>
        allowance is null || allowance == Allowance ? this : this with { Allowance = allowance };

    /// <summary>A dead element is still there, and has no drive.</summary>
    internal Complex[] WithDead(Complex[] working)
    {
        var all = new Complex[Array.Count];
        foreach (var (element, weight) in Working.Zip(working))
            all[element] = weight;
        return all;
    }

    /// <summary>The array with the working elements' taper. Dead ones matter only where the cases do not fold.</summary>
    internal DrivenArray Drive(Complex[] taper) =>
        Folds
            ? Specification.Drive(Specification.Response(Geometry.Among(Working)), taper)
            : Specification.Drive(Specification.Response(Geometry), WithDead(taper));

    /// <summary>The figures of weights that were found elsewhere, by the same road as a search's.</summary>
    internal WeightsDesign Measure(Complex[] taper)
    {
        var job = this with { Hardware = new() };
        job.Check();
        var given = job.Requirements.Rank([.. Working.Select(n => taper[n])]);
        return new(job, new(given, new(given, null)));
    }

    private protected override Problem<WeightsDesign> Choose() => Of(new WeightsSearch(this), draft => new WeightsDesign(this, draft));

    private Specification Specify()
    {
        var service = Service.Around(Steer);
        if (service.Envelope is { } envelope && Allowance.Noise > 0)
        {
            var beam = envelope.IsAbsolute ? Math.Sqrt(Working.Length * service.Gain.At(1)) : 1;
            service = service with { Limits = service.Limits with { Envelope = envelope.Less(Allowance.Noise * beam) } };
        }
        var mainlobe = Beam is null ? GivenArrays.MainlobeOf(Geometry, service, MainlobeRadii, MainlobeAngles) : null;
        var masks = new Masks(new(service, IsLine, mainlobe), Geometry.Breadth, Geometry.IsCurved);
        var masked = masks.With(Mask.Select(row => row with { MaxDb = Aimed(row.MaxDb) }), Beam);
        if (Difference is not { } difference)
            return masked;
        var peaks = difference.Axis * (Allowance.Peak ?? difference.UsualPeak(Geometry, service.Beam));
        var depthDb =
            difference.NullDepthDb is { } given ? Aimed(given)
            : Hardware.IsIdeal ? DifferenceBeam.IdealDepthDb
            : DifferenceBeam.PracticalDepthDb;
        return masks.WithNull(masked, peaks, depthDb, difference.NullDepthDb is null ? null : "beam.null_depth");
    }

    private double Aimed(double ceilingDb) =>
        Allowance.Noise > 0 ? Math.Max(Envelope.Lowered(ceilingDb, Allowance.Noise), Masks.DeepestRowDb) : ceilingDb;

    /// <summary>The efficiency counts all that the ports radiate, so it cannot pass the share that has the beam's polarisation.</summary>
    private void CheckPolarisation()
    {
        var share = Service.Embedded is null || Difference is not null ? 1 : Requirements.BeamRow.Average(Phasors.Power);
        InvalidJobException.Unless(
            share > 0.01,
            "polarisation",
            "the ports radiate almost none of it towards the beam; name another, or leave the key out for the strongest"
        );
        InvalidJobException.Unless(
            Service.Embedded is null || Requirements.OwnEfficiency <= share,
            "min_efficiency",
            $"only {share:0.###} of the ports' power towards the beam has its polarisation, so no weights reach an efficiency of "
                + $"{Requirements.OwnEfficiency}; set min_efficiency to about {share / 2:0.##}, or name another polarisation"
        );
    }

    private void CheckLimits()
    {
        InvalidJobException.Unless(
            Beam is null || (Service.Limits with { MaxSidelobeDb = null } == Limits.None && Service.PowerDbw is null && MinYield is null),
            "beam",
            "a shaped beam has no one direction for envelope, min_gain, element_power, min_eirp or min_yield to refer to; remove them"
        );
        InvalidJobException.Unless(
            MinYield is null || Errors is not null,
            "min_yield",
            "needs errors, from which arrays are drawn; add it"
        );
        InvalidJobException.Unless(
            MinYield is null
                || Mask.Count > 0
                || Service.Envelope is not null
                || (Service.Limits.MaxSidelobeDb ?? Difference?.NullDepthDb) is not null,
            "min_yield",
            "counts the arrays that keep mask, envelope and max_sidelobe, and the job has none of these; add one"
        );
        if (Difference is not { } difference)
            return;
        InvalidJobException.Unless(
            (difference.InElevation ? Geometry.Breadth.Y : Geometry.Breadth.X) > 0,
            "beam.difference",
            $"the array has no extent in that plane; write difference: {(difference.InElevation ? "azimuth" : "elevation")}"
        );
        InvalidJobException.Unless(
            Service.Scan.IsPoint || NearlyFolds,
            "scan",
            "with these elements or mainlobe_angle, a difference beam's null holds for one steering; remove scan, and vary steer instead"
        );
        InvalidJobException.Unless(
            Specification.Mainlobe?.Holds(
                new(CasePattern.AtOffset(Geometry, Specification.Nominal, Specification.Peaks * 1.3 ?? default), Specification.Nominal)
            ) != false,
            Service.Envelope is not null ? "envelope"
                : MainlobeAngles is null ? "mainlobe_radius"
                : "mainlobe_angle",
            "lets sidelobes begin on the difference beam's own peaks; widen the main lobe"
        );
    }

    private void CheckService()
    {
        InvalidJobException.Unless(
            Service.Scan.IsPoint || (Steer == default && Mask.Count == 0 && Beam is null && Hardware.PhaseBits is null),
            "scan",
            "asks for one taper at every steering, while steer, mask, beam and phase_bits hold for one steering; "
                + "remove scan, and vary steer instead"
        );
        InvalidJobException.Unless(
            Beam is null || Steer == default,
            "steer",
            "does not apply to a shaped beam; move the beam's own angles"
        );
        InvalidJobException.Unless(Beam is null || Errors is null, "errors", "are simulated for pencil beams only; remove them");
        InvalidJobException.Unless(
            Beam is null || (MainlobeRadii ?? MainlobeAngles) is null,
            MainlobeRadii is null ? "mainlobe_angle" : "mainlobe_radius",
            "does not apply to a shaped beam, which has its transition"
        );
        try
        {
            Service.Around(Steer).Check(IsLine, Geometry.IsCurved);
        }
        catch (InvalidJobException error) when (error.Key == "scan" && Service.Scan.IsPoint)
        {
            throw new InvalidJobException("steer", error.Message.Replace("narrow scan", "steer less"));
        }
        GivenArrays.Check(Specification, Geometry, "array");
        if (Beam is null && NearlyFolds && Service.Envelope is null)
            Specification.Region.CheckMainlobe(Mainlobe);
        CheckPolarisation();
        InvalidJobException.Unless(
            Beam is null || Specification.Outside.Length > 0,
            "beam",
            "with its transition, it fills the field of view and leaves no sidelobes to lower; narrow it"
        );
    }
}
