namespace ClusterOpt.Algorithms.Weights;

/// <summary>Which excitations give this array the lowest sidelobes under a mask?</summary>
/// <param name="Array">The elements. Their weights are only what the result is compared with.</param>
public sealed record WeightsJob(Layout Array) : DesignJob<WeightsDesign>
{
    internal const int MostElements = 2500,
        MostRows = 32;

    internal const double DeepestRowDb = -110;

    /// <summary>Every element's phasor in every sampled direction is held in memory.</summary>
    private const double MostEntries = 2.5e7;

    private Memo<Requirements> _requirements;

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

    internal int[] Working => [.. Enumerable.Range(0, Array.Count).Except(Failed)];

    internal bool IsLine => Array.Bounds.Size.Y == 0;

    internal Point Mainlobe => MainlobeRadii ?? Service.DefaultMainlobe(Array.Positions);

    internal Requirements Requirements => _requirements.Of(this, job => new Requirements(job));

    internal override int? DefaultStarts => Beam is null && Hardware.IsIdeal ? null : WeightsSearch.DefaultStarts(Requirements, Hardware);

    internal override void Check()
    {
        InvalidJobException.Within(Array.Count, 2, MostElements, "array");
        InvalidJobException.Unless(Spacing.Smallest(Array.Positions) > 1e-6, "array", "two of its elements coincide; remove one");
        InvalidJobException.Unless(Array.Bounds.Size.X > 0, "array", "a line must lie along x; swap its coordinates");
        foreach (var (i, element) in Failed.Index())
            InvalidJobException.Unless(
                element >= 0 && element < Array.Count,
                $"failed[{i}]",
                $"must be from 0 to {Array.Count - 1}, not {element}"
            );
        InvalidJobException.Unless(Working.Length >= 2, "failed", "leaves fewer than two elements");
        InvalidJobException.Within(MinEfficiency, 1e-4, 1, "min_efficiency");
        InvalidJobException.Unless(
            Math.Abs(Steer.Azimuth) <= 90 && Math.Abs(Steer.Elevation) <= (IsLine ? 0 : 90),
            "steer",
            IsLine ? "a line steers in azimuth alone, within ±90 degrees" : "must lie within ±90 degrees"
        );
        Hardware.Check();
        Beam?.Check(IsLine);
        Errors?.Check();
        CheckMask();
        CheckService();
        InvalidJobException.Unless(
            Requirements.Samples * Working.Length <= MostEntries && Requirements.Windows.Sum(window => window.Count(4)) <= 3e6,
            "array",
            $"{Working.Length} elements over {Array.Bounds.Size.X:0.#} by {Array.Bounds.Size.Y:0.#} wavelengths are too "
                + "many to weight: elements times "
                + $"sampled directions may be {MostEntries:0.#e0}; check the units, or narrow the band, the mask or the field of view"
        );
    }

    private protected override Problem<WeightsDesign> Choose() => Of(new WeightsSearch(this), draft => new WeightsDesign(this, draft));

    private void CheckMask()
    {
        InvalidJobException.Within(Mask.Count, 0, MostRows, "mask");
        foreach (var (i, row) in Mask.Index())
        {
            row.Azimuth.Check($"mask[{i}].azimuth");
            row.Elevation?.Check($"mask[{i}].elevation");
            InvalidJobException.Within(row.MaxDb, DeepestRowDb, 20, $"mask[{i}].max");
            InvalidJobException.Unless(
                !IsLine || row.Elevation is null,
                $"mask[{i}].elevation",
                "a line is judged in its own plane; remove this key"
            );
        }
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
            Beam is null || MainlobeRadii is null,
            "mainlobe_radius",
            "does not apply to a shaped beam, which has its transition"
        );
        try
        {
            Service.Around(Steer.Sines).Check(IsLine);
        }
        catch (InvalidJobException error) when (error.Key == "scan" && Service.Scan.IsPoint)
        {
            throw new InvalidJobException("steer", error.Message.Replace("narrow scan", "steer less"));
        }
        Requirements.Region?.CheckMainlobe(Mainlobe);
        InvalidJobException.Unless(
            Beam is null || Requirements.Outside.Length > 0,
            "beam",
            "with its transition, it fills the field of view and leaves no sidelobes to lower; narrow it"
        );
    }
}
