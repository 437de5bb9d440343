namespace ClusterOpt.Algorithms.Patterns;

/// <summary>One array, with its exact figures in a service.</summary>
public class ArrayDesign : Design
{
    /// <summary>Margins below these, in degrees and in per cent, are too small for most uses.</summary>
    private const double Narrow = 10;

    private Cliffs? _cliffs;

    /// <param name="layout">The array, with its beam where the region has it.</param>
    /// <param name="region">Where its sidelobes count.</param>
    /// <param name="errors">The errors to simulate.</param>
    /// <param name="seed">Draws them.</param>
    /// <param name="withMargins">Whether to find the usable scan and bandwidth.</param>
    internal ArrayDesign(Layout layout, SidelobeRegion region, ElementErrors? errors, long seed, bool withMargins = true)
    {
        (Layout, Unsteered, Region, Errors) = (layout, layout, region, errors);
        Specification = new(region.Map?.Service ?? new(), region.IsLine, region.Mainlobe is { } ellipse ? new(ellipse) : null);
        (Metrics, InService, WithErrors) = MeasureFolded(region, errors, seed, withMargins);
        Asked = Specification;
        Compliance = Comply(Draws.Of(errors, seed));
    }

    /// <summary>For any elements, by the fast path where it holds.</summary>
    /// <param name="geometry">Every element.</param>
    /// <param name="taper">Their weights without the steering.</param>
    /// <param name="specification">What is asked.</param>
    /// <param name="errors">The errors to simulate.</param>
    /// <param name="seed">Draws them.</param>
    /// <param name="working">The elements that are not dead. By default, all.</param>
    /// <param name="setsYield">Whether the job asks for a yield.</param>
    internal ArrayDesign(
        ArrayGeometry geometry,
        Complex[] taper,
        Specification specification,
        ElementErrors? errors,
        long seed,
        int[]? working = null,
        bool setsYield = false
    )
    {
        working ??= [.. Enumerable.Range(0, taper.Length)];
        var array = new DrivenArray(specification.Response(geometry), taper);
        (Asked, Errors) = (specification, errors);
        Specification = specification = specification.WithoutEnvelope;
        Surface = geometry.IsCurved ? geometry : null;
        Layout = new Layout(geometry.InPlane, array.Response.Steered(taper, new(specification.Service.Beam, 1)));
        Unsteered = new Layout(geometry.Among(working).InPlane, [.. working.Select(n => taper[n])]);
        Ports = PortFigures.Of(array, specification);
        if (specification.Folds(geometry.IsCurved))
        {
            Region = specification.Region;
            (Metrics, InService, WithErrors) = MeasureFolded(Region, errors, seed, withMargins: true);
        }
        else
        {
            Driven = array;
            (Metrics, InService) = new CaseFigures(array, specification, working).Measure();
            WithErrors = errors is null ? null : new BuiltArrays(array, specification, errors, seed).PeakSidelobe();
        }
        Compliance = Comply(Draws.Of(errors, seed, setsYield));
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

    /// <summary>How it fared under the job's own objective, if the job has one.</summary>
    public ObjectiveFigures? Objective { get; private set; }

    internal Layout Unsteered { get; }

    /// <summary>The efficiency of the weights alone, without what coupling takes.</summary>
    internal double OwnTaperEfficiency => TaperLimits.Efficiency(Unsteered.Weights);

    /// <summary>What its plain figures hold for, which leaves out any envelope.</summary>
    internal Specification Specification { get; }

    /// <summary>All that is asked of it.</summary>
    internal Specification Asked { get; }

    internal ComplianceTable Compliance { get; }

    /// <summary>By how much the gain passes the directivity, where both are for the nominal steering.</summary>
    internal double? GainPastDirectivityDb =>
        Compliance.Gain is null || Specification.Nominal.Frequency != 1 && Region is not null
            ? null
            : GainFigures.In(Radiating, Specification, Specification.Nominal).GainDbi - Metrics.DirectivityDbi;

    /// <summary>The folded cases, if they fold. Otherwise there is <see cref="Driven"/>.</summary>
    internal SidelobeRegion? Region { get; }

    internal DrivenArray? Driven { get; }

    /// <summary>The elements and their taper, whether or not the cases fold.</summary>
    internal DrivenArray Radiating =>
        field ??= Driven ?? new(Specification.Response(ArrayGeometry.Flat(Unsteered.Positions)), Unsteered.Weights);

    internal ElementErrors? Errors { get; }

    /// <summary>Whether a lobe is all but as strong as the beam.</summary>
    internal bool IsAmbiguous => Metrics.PeakSidelobeDb > Margins.AmbiguousDb;

    internal Cliffs Cliffs => _cliffs ??= Cliffs.Of(this);

    /// <summary>The elements in space, unless they are flat and face +z.</summary>
    internal ArrayGeometry? Surface { get; }

    internal PortFigures Ports { get; } = new();

    internal ServiceCurves? Curves => Region is { Map: null } ? null : new(this);

    /// <summary>Whether the service has no scan, and the design would not bear one.</summary>
    internal bool FailsWhenSteered => Service.Scan.IsPoint && Metrics.UsableScanDeg < Narrow;

    internal bool FailsOffFrequency => Service.Band.Fraction == 0 && Metrics.UsableBandwidthPercent < Narrow;

    internal static TDesign WithObjective<TDesign>(TDesign design, ObjectiveFigures figures)
        where TDesign : ArrayDesign
    {
        design.Objective = figures;
        return design;
    }

    private (ArrayMetrics, ServiceFigures?, ErrorSpread?) MeasureFolded(
        SidelobeRegion region,
        ElementErrors? errors,
        long seed,
        bool withMargins
    )
    {
        var metrics = ArrayMetrics.Of(Unsteered, region, withMargins);
        var inService =
            region.Map is { } map && map.Service.Bare with { Steer = default } != new Service() ? ServiceFigures.Of(map, metrics) : null;
        return (metrics, inService, errors is null ? null : ErrorSpread.Of(errors, Unsteered, Specification, region, seed));
    }

    private ComplianceTable Comply(Draws? draws)
    {
        var where = InService?.Worst
            ?? (Metrics is { PeakSidelobeU: { } u, PeakSidelobeV: { } v } ? new(1, default, Bearing.Of(new Point(u, v))) : null);
        var table = new ComplianceTable(Radiating, Asked, (Metrics.PeakSidelobeDb ?? Scalars.FloorDb, where), draws);
        Misses = [.. table.Rows.Where(row => !row.IsMet).Select(row => row.Miss)];
        return table;
    }
}
