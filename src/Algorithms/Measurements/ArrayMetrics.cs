namespace ClusterOpt.Algorithms.Arrays;

/// <summary>The exact figures of an array. A figure is null where the array has none. Widths are those of the array factor.</summary>
public sealed record ArrayMetrics
{
    /// <summary>The number of elements.</summary>
    public int Elements { get; init; }

    /// <summary>The highest sidelobe relative to the beam, found between samples and on the edges of the region.</summary>
    public double? PeakSidelobeDb { get; init; }

    /// <summary>The u of the highest sidelobe.</summary>
    public double? PeakSidelobeU { get; init; }

    /// <summary>The v of the highest sidelobe.</summary>
    public double? PeakSidelobeV { get; init; }

    /// <summary>The highest sidelobe on the cut through the beam along u.</summary>
    public double? UCutSidelobeDb { get; init; }

    /// <summary>The highest sidelobe on the cut through the beam along v.</summary>
    public double? VCutSidelobeDb { get; init; }

    /// <summary>The half-power width in the plane of the beam and the x axis.</summary>
    public double? BeamwidthUDeg { get; init; }

    /// <summary>The half-power width at right angles to that.</summary>
    public double? BeamwidthVDeg { get; init; }

    /// <summary>The angle between the first nulls, in the plane of the beam and the x axis.</summary>
    public double? NullWidthUDeg { get; init; }

    /// <summary>The angle between the first nulls at right angles to that.</summary>
    public double? NullWidthVDeg { get; init; }

    /// <summary>The directivity in the beam's direction, over the full sphere, with the element's pattern.</summary>
    public double DirectivityDbi { get; init; }

    /// <summary>|F(beam)|² / (N·Σ|w|²), which is 1 for equal weights.</summary>
    public double TaperEfficiency { get; init; }

    /// <summary>The distance between the two nearest elements, in wavelengths.</summary>
    public double? MinSpacing { get; init; }

    /// <summary>How far a broadside beam can be steered, in any plane, before the peak sidelobe rises by 1 dB.</summary>
    public double? UsableScanDeg { get; init; }

    /// <summary>How wide a band, in per cent of its centre, keeps the peak sidelobe within 1 dB. It is at most 200.</summary>
    public double? UsableBandwidthPercent { get; init; }

    /// <summary>Measures a layout whose beam is at broadside.</summary>
    /// <param name="layout">The array. If all its y are equal, only the u axis is searched.</param>
    /// <param name="mainlobeRadius">Where sidelobes begin in sine space. If null, every local maximum but the beam is one.</param>
    /// <param name="maxScan">Extends the sidelobe region to cover steering up to this angle, in degrees.</param>
    public static ArrayMetrics Of(Layout layout, double? mainlobeRadius = null, double maxScan = 0) =>
        Of(
            layout,
            new Service { Scan = Sector.Cone(Math.Min(Math.Abs(maxScan), 90)) }.Region(
                layout.Bounds.Size.Y == 0,
                mainlobeRadius is { } radius ? SidelobeRegion.Disc(radius) : null
            )
        );

    internal static ArrayMetrics Of(Layout layout, SidelobeRegion region, bool withScan = true, double oversampling = Sidelobes.Exact)
    {
        var lobes = new Sidelobes(layout, region, oversampling);
        var (peak, steer) = (lobes.TruePeak(), region.Map?.Service.Steer ?? default);
        var margins = withScan && peak is { } level ? Margins.Of(layout, region, level.Power, oversampling) : default;
        var aim = region.Map?.Service.Aim(region.IsLine).Sines ?? default;
        var (applied, beam) = (aim == default ? layout : layout.Steered(aim), Direction.FromSines(region.Beam + aim));
        var metrics = WithoutSidelobes(applied, null, beam);
        return metrics with
        {
            PeakSidelobeDb = peak?.LevelDb,
            PeakSidelobeU = peak?.Direction.X + steer.X,
            PeakSidelobeV = peak?.Direction.Y + steer.Y,
            UCutSidelobeDb = OnCut(new Point(1, 0)),
            VCutSidelobeDb = region.IsLine ? null : OnCut(new Point(0, 1)),
            UsableScanDeg = margins.ScanDeg,
            UsableBandwidthPercent = margins.BandwidthPercent,
            DirectivityDbi =
                region.Map?.Service.Element is { } element && element != ElementPattern.Isotropic
                    ? Directivity.Dbi(applied, element, beam)
                    : metrics.DirectivityDbi,
        };

        // A cut's weights come from the table, which must not lift it above the peak.
        double? OnCut(Point axis) => lobes.AlongAxis(axis).Max(lobe => (double?)Math.Min(lobe.LevelDb, peak?.LevelDb ?? lobe.LevelDb));
    }

    /// <summary>The figures that need no search of the sidelobes, for elements at any heights.</summary>
    internal static ArrayMetrics WithoutSidelobes(Layout layout, double[]? heights, Direction beam)
    {
        var pattern = new Pattern(layout, heights);
        double Power(Direction direction) => pattern.Field(direction.U, direction.V, direction.W).Power();
        var power = Power(beam);
        var size = new Direction(layout.Bounds.Size.X, layout.Bounds.Size.Y, heights is null ? 0 : heights.Max() - heights.Min());
        var (radiated, nearest) = Pairs(layout, heights);
        return Widths(Power, beam, beam.Tangents(), size) with
        {
            Elements = layout.Count,
            DirectivityDbi = Scalars.PowerDb(power / Math.Max(radiated, 1e-300)),
            TaperEfficiency = power / (layout.Count * layout.Weights.Sum(Phasors.Power)),
            MinSpacing = layout.Count > 1 ? nearest : null,
        };
    }

    /// <summary>The widths alone, of any power pattern. A line's beam is a cone, which has no width across the line.</summary>
    internal static ArrayMetrics Widths(Func<Direction, double> power, Direction beam, (Direction U, Direction V) axes, Direction size)
    {
        var extent = size.Sines.Length + size.W;
        var alongU = size is { U: 0, W: 0 } ? null : new Beamwidths(power, beam, axes.U, extent);
        var alongV = size is { V: 0, W: 0 } ? null : new Beamwidths(power, beam, axes.V, extent);
        return new ArrayMetrics
        {
            BeamwidthUDeg = alongU?.HalfPower(),
            BeamwidthVDeg = alongV?.HalfPower(),
            NullWidthUDeg = alongU?.FirstNulls(),
            NullWidthVDeg = alongV?.FirstNulls(),
        };
    }

    /// <summary>The mean power over the sphere, ΣΣ wᵢw̄ⱼ·sin(2πd)/(2πd), and the smallest distance d.</summary>
    internal static (double Radiated, double Nearest) Pairs(Layout layout, double[]? heights = null)
    {
        double radiated = layout.Weights.Sum(Phasors.Power),
            nearest = double.PositiveInfinity;
        for (var i = 0; i < layout.Count; i++)
        {
            for (var j = 0; j < i; j++)
            {
                var rise = heights is null ? 0 : heights[i] - heights[j];
                var distance = Math.Sqrt((layout.Positions[i] - layout.Positions[j]).LengthSquared + rise * rise);
                radiated += 2 * (layout.Weights[i] * Complex.Conjugate(layout.Weights[j])).Real * Scalars.Sinc(2 * distance);
                nearest = Math.Min(nearest, distance);
            }
        }
        return (radiated, nearest);
    }
}
