namespace ClusterOpt.Algorithms.Subarrays;

/// <summary>The three figures that Gupta et al. trade against each other.</summary>
/// <param name="SidelobeDb">The peak sidelobe.</param>
/// <param name="NarrowWidth">The smaller half-power width along the axes of the layout's covariance, in degrees.</param>
/// <param name="WideWidth">The larger.</param>
public readonly record struct BeamFigures(double SidelobeDb, double NarrowWidth, double WideWidth)
{
    /// <summary>The product of the widths.</summary>
    public double Product => NarrowWidth * WideWidth;

    /// <summary>0 for a round beam.</summary>
    public double Eccentricity => Math.Sqrt(1 - Scalars.Square(NarrowWidth / WideWidth));
}

/// <summary>Tiles, and their beam.</summary>
/// <param name="Centres">In wavelengths.</param>
/// <param name="Figures">The beam.</param>
public sealed record TileLayout(Point[] Centres, BeamFigures Figures);

/// <summary>What the prefix tree grew.</summary>
/// <param name="Layouts">The size of its dictionary.</param>
/// <param name="Feasible">How many of those meet the job.</param>
/// <param name="ParetoFront">The best trade-offs among them.</param>
public sealed record DictionarySummary(int Layouts, int Feasible, TileLayout[] ParetoFront);

/// <summary>The chosen centres, and what the method and the later stages add to them.</summary>
internal sealed record SubarrayDraft(Point[] Centres)
{
    public double[]? Angles { get; init; }

    public Poses Poses => new(Centres, Angles);

    public DictionarySummary? Dictionary { get; init; }

    /// <summary>Each element's setting of its phase shifter.</summary>
    public int[]? PhaseSteps { get; init; }

    /// <summary>The covariance of the estimator's error at each SNR.</summary>
    public Symmetric2[]? DoaErrors { get; init; }

    /// <summary>The same for the compact benchmark.</summary>
    public Symmetric2[]? BenchmarkDoaErrors { get; init; }
}

/// <summary>Placed tiles. The layout holds every element, tile by tile.</summary>
public sealed class SubarrayDesign : ArrayDesign
{
    internal SubarrayDesign(SubarrayJob job, SubarrayDraft draft)
        : base(
            job.Elements(draft.Poses),
            job.Service.Limited(job.MaxSidelobeDb).Region(isLine: false, job.Region(draft.Poses).Mainlobe),
            job.Errors,
            job.Seed
        )
    {
        Tiles = new TileLayout(draft.Centres, job.Measure(draft.Poses) with { SidelobeDb = Metrics.PeakSidelobeDb ?? Scalars.FloorDb });
        Poses = draft.Poses;
        var compact = TilePacking.Compact(job);
        (Benchmark, Dictionary) = (new TileLayout(compact, job.Measure(compact)), draft.Dictionary);
        DirectivityHemisphereDbi = job.HemisphereDirectivityDbi(ArrayMetrics.Pairs(Layout).Radiated);
        Require("max_beamwidth_product", Tiles.Figures.Product, job.MaxProduct);
        Require("max_eccentricity", Tiles.Figures.Eccentricity, job.MaxEccentricity);
        if (job.Steering is { } steering && draft.PhaseSteps is { } steps)
        {
            Steering = new QuantisedSteering(job, steering, draft.Poses).Describe(steps);
            Require("steering.max_gain_loss", Steering.Searched.GainLossDb, steering.MaxGainLossDb);
        }
        if (job.Doa is { } doa && draft.DoaErrors is { } errors)
            Doa = new DirectionFinding(Layout.Positions, doa).Curve(errors);
        if (job.Doa is not null && draft.BenchmarkDoaErrors is { } compactErrors)
            BenchmarkDoa = new DirectionFinding(job.Elements(compact).Positions, job.Doa).Curve(compactErrors);
    }

    /// <summary>The chosen tiles.</summary>
    public TileLayout Tiles { get; }

    /// <summary>Their centres with their angles.</summary>
    internal Poses Poses { get; }

    /// <summary>The same tiles side by side.</summary>
    public TileLayout Benchmark { get; }

    /// <summary>For isotropic elements that radiate into one hemisphere, as the paper has it.</summary>
    public double DirectivityHemisphereDbi { get; }

    /// <summary>From the prefix tree alone.</summary>
    public DictionarySummary? Dictionary { get; }

    /// <summary>If the job has a beam to steer.</summary>
    public SteeredBeam? Steering { get; }

    /// <summary>If the job simulates direction finding: the error at each SNR.</summary>
    public IReadOnlyList<DoaPoint>? Doa { get; }

    /// <summary>The lowest SNR from which on that error stays within 1 dB of its bound.</summary>
    public double? ThresholdSnrDb => Doa is null ? null : DirectionFinding.Threshold(Doa);

    /// <summary>Direction finding with the compact benchmark.</summary>
    public IReadOnlyList<DoaPoint>? BenchmarkDoa { get; }

    /// <summary>Its threshold SNR.</summary>
    public double? BenchmarkThresholdSnrDb => BenchmarkDoa is null ? null : DirectionFinding.Threshold(BenchmarkDoa);
}
