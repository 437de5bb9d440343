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
        (Layout, Unsteered, Region) = (layout, layout, region);
        Specification = new(region.Map?.Service ?? new(), region.IsLine, region.Mainlobe is { } ellipse ? new(ellipse) : null);
        (Metrics, InService, WithErrors) = MeasureFolded(layout, region, errors, seed, withMargins);
        RequireLevel(maxSidelobeDb);
    }

    /// <summary>For any elements, by the fast path where it holds.</summary>
    /// <param name="geometry">Every element.</param>
    /// <param name="taper">Their weights without the steering.</param>
    /// <param name="specification">What is asked.</param>
    /// <param name="errors">The errors to simulate.</param>
    /// <param name="seed">Draws them.</param>
    /// <param name="maxSidelobeDb">The level that the job asks for, if it does.</param>
    /// <param name="working">The elements that are not dead. By default, all.</param>
    internal ArrayDesign(
        ArrayGeometry geometry,
        Complex[] taper,
        Specification specification,
        ElementErrors? errors,
        long seed,
        double? maxSidelobeDb = null,
        int[]? working = null
    )
    {
        working ??= [.. Enumerable.Range(0, taper.Length)];
        var array = new DrivenArray(specification.Response(geometry), taper);
        Specification = specification;
        Surface = geometry.IsCurved ? geometry : null;
        Layout = new Layout(geometry.InPlane, array.Response.Steered(taper, new(specification.Service.Beam, 1)));
        Unsteered = new Layout(geometry.Among(working).InPlane, [.. working.Select(n => taper[n])]);
        Ports = PortFigures.Of(array, specification);
        if (specification.Folds(geometry.IsCurved))
        {
            Region = specification.Region;
            (Metrics, InService, WithErrors) = MeasureFolded(Unsteered, Region, errors, seed, withMargins: true);
        }
        else
        {
            var figures = new CaseFigures(Driven = array, specification, working);
            (Metrics, InService) = figures.Measure();
            WithErrors = errors is null ? null : figures.Spread(errors, seed);
        }
        RequireLevel(maxSidelobeDb);
    }

    /// <summary>The elements and their weights.</summary>
    public Layout Layout { get; internal init; }

    /// <summary>The service that the figures hold for.</summary>
    public Service Service => Specification.Service;

    /// <summary>Levels, widths and margins.</summary>
    public ArrayMetrics Metrics { get; }

    /// <summary>The worst lobe, the scan loss and the squint, unless the service is the default.</summary>
    public ServiceFigures? InService { get; }

    /// <summary>The level under random errors, if any were given.</summary>
    public ErrorSpread? WithErrors { get; }

    internal Layout Unsteered { get; }
    internal Specification Specification { get; }

    /// <summary>The folded cases, if they fold. Otherwise there is <see cref="Driven"/>.</summary>
    internal SidelobeRegion? Region { get; }

    internal DrivenArray? Driven { get; }

    /// <summary>The elements in space, unless they are flat and face +z.</summary>
    internal ArrayGeometry? Surface { get; }

    internal PortFigures Ports { get; } = new();

    internal ServiceCurves? Curves => Region is { Map: null } ? null : new(this);

    /// <summary>Whether the service has no scan, and the design would not bear one.</summary>
    internal bool FailsWhenSteered => Service.Scan.IsPoint && Metrics.UsableScanDeg < Narrow;

    internal bool FailsOffFrequency => Service.Band.Fraction == 0 && Metrics.UsableBandwidthPercent < Narrow;

    private static (ArrayMetrics, ServiceFigures?, ErrorSpread?) MeasureFolded(
        Layout layout,
        SidelobeRegion region,
        ElementErrors? errors,
        long seed,
        bool withMargins
    )
    {
        var metrics = ArrayMetrics.Of(layout, region, withMargins);
        var inService =
            region.Map is { } map && map.Service with { Steer = default } != new Service() ? ServiceFigures.Of(map, metrics) : null;
        return (metrics, inService, errors is null ? null : ErrorSpread.Of(errors, layout, region, seed));
    }

    private void RequireLevel(double? maxSidelobeDb)
    {
        if (maxSidelobeDb is { } limit)
            Require("max_sidelobe", Metrics.PeakSidelobeDb ?? Scalars.FloorDb, limit);
    }
}
