namespace ClusterOpt.Algorithms.Patterns;

/// <summary>One array, with its exact figures in a service.</summary>
public class ArrayDesign : Design
{
    /// <summary>Margins below these, in degrees and in per cent, are too small for most uses.</summary>
    private const double Narrow = 10;

    /// <param name="layout">The array, with its beam where the region has it.</param>
    /// <param name="region">Where its sidelobes count.</param>
    /// <param name="errors">The errors to simulate.</param>
    /// <param name="seed">Draws them.</param>
    /// <param name="maxSidelobeDb">The level that the job asks for, if it does.</param>
    /// <param name="withMargins">Whether to find the usable scan and bandwidth.</param>
    internal ArrayDesign(
        Layout layout,
        SidelobeRegion region,
        ElementErrors? errors,
        long seed,
        double? maxSidelobeDb = null,
        bool withMargins = true
    )
    {
        (Layout, Unsteered, Region, Service) = (layout, layout, region, region.Map?.Service ?? new());
        Metrics = ArrayMetrics.Of(layout, region, withMargins);
        InService = region.Map is { } map && Service with { Steer = default } != new Service() ? ServiceFigures.Of(map, Metrics) : null;
        WithErrors = errors is null ? null : ErrorSpread.Of(errors, layout, region, seed);
        if (maxSidelobeDb is { } limit)
            Require("max_sidelobe", Metrics.PeakSidelobeDb ?? Scalars.FloorDb, limit);
    }

    /// <summary>The elements and their weights.</summary>
    public Layout Layout { get; internal init; }

    /// <summary>The service that the figures hold for.</summary>
    public Service Service { get; }

    /// <summary>Levels, widths and margins.</summary>
    public ArrayMetrics Metrics { get; }

    /// <summary>The worst lobe, the scan loss and the squint, unless the service is the default.</summary>
    public ServiceFigures? InService { get; }

    /// <summary>The level under random errors, if any were given.</summary>
    public ErrorSpread? WithErrors { get; }

    internal Layout Unsteered { get; }
    internal SidelobeRegion Region { get; }
    internal ServiceCurves? Curves => Region.Map is null ? null : new(Unsteered, Region, Service);

    /// <summary>Whether the service has no scan, and the design would not bear one.</summary>
    internal bool FailsWhenSteered => Service.Scan.IsPoint && Metrics.UsableScanDeg < Narrow;

    internal bool FailsOffFrequency => Service.Band.Fraction == 0 && Metrics.UsableBandwidthPercent < Narrow;
}
