namespace ClusterOpt.Algorithms.Weights;

/// <summary>The fast path: identical, uncoupled elements in a plane, whose every limit is on the array factor at some offset k.</summary>
internal sealed class FoldedRequirements : Requirements
{
    /// <summary>In lobe widths beyond the edge.</summary>
    private static readonly double[] Rings = [0.1, 0.2, 0.3, 0.45, 0.6, 0.8];

    private readonly Point _size;
    private readonly PhaseCentres _centres;
    private readonly Once<LobeSearch> _lobes;

    public FoldedRequirements(WeightsJob job)
        : base(job)
    {
        _size = job.Array.Bounds.Size;
        _centres = new(ArrayGeometry.Flat(Positions).Positions);
        Grid = ElementGrid.Of(Positions);

        // Half the difference of the fields at a difference beam's two peaks, from the array's centre.
        var centre = Box.Around(Positions).Centre;
        BeamRow =
        [
            .. Positions.Select(p => Specification.Peaks is { } k ? (Complex)Phasors.Of((p - centre).Dot(k)).Imaginary : Complex.One),
        ];
        _lobes = new(() =>
            new(
                Specification.Response(ArrayGeometry.Flat(Positions)),
                Specification,
                Specification.HasOneCase ? Thoroughness.Exact : Thoroughness.Ranking
            )
        );
    }

    public override Complex[] BeamRow { get; }
    public override ElementGrid? Grid { get; }
    public override bool IsEven => Region?.IsEven == true && Rules.Length == (Specification.Peaks is null ? 0 : 1);

    public override bool IsConvex => Specification.Peaks is null && Specification.Service.IsConvex(Specification.IsLine);

    public override double Samples =>
        Specification.Windows.Sum(window => window.Count(Density))
        + (Region?.Lobes(_size) ?? 0) * (Specification.IsLine ? Density / 2 : Math.PI * Density * Density);

    /// <summary>A pencil beam's sidelobes.</summary>
    private SidelobeRegion? Region => IsPencil ? Specification.Region : null;

    protected override Complex[] FieldRow(Limit limit) => _centres.At(new(limit.Sample.Direction.X, limit.Sample.Direction.Y, 0));

    public override double TrueWeight(Limit limit) =>
        limit is { Rule: Limit.Sidelobe, IsExact: false } && Region is { } region ? TrueWeight(region, limit.Sample) : limit.Sample.Weight;

    protected override Limit[] FieldLimits(bool isReal, double coarsening)
    {
        IEnumerable<Limit> Sampled(Window window, int rule) => window.Samples(Density / coarsening).Select(sample => Fold(sample, rule));
        var sidelobes = Region is { } region
            ? Offsets(region, coarsening)
                .Where(k => region.Contains(k) && (!isReal || IsUpper(k)))
                .Select(k => new Limit(new Sample(k, region.Weight(k))))
                .Where(limit => limit.Sample.Weight > 0 || region.Flank.Length == 0)
                .Concat(region.Flank.Where(edge => !isReal || IsUpper(edge.Direction)).Select(edge => new Limit(edge) { IsExact = true }))
            : Specification.Outside.SelectMany(side => Sampled(side, Limit.Sidelobe));
        return [.. sidelobes, .. Rules.SelectMany((rule, i) => Sampled(rule.Window, i))];
    }

    public override Complex[] Steered(Complex[] taper, int sign = 1) =>
        new Layout(Positions, taper).Steered(Specification.Service.Steer * sign).Weights;

    protected override TaperPattern Radiate(Complex[] taper)
    {
        var layout = new Layout(Positions, taper);
        var pattern = new Pattern(layout);
        double Weighted(Sample sample) => sample.Weight * Math.Sqrt(pattern.Power(sample.Direction));
        List<(Limit, double)> Tops(double share) =>
            [
                .. new Sidelobes(layout, Specification.Region)
                    .Highest(share * share)
                    .Select(lobe => new Sample(lobe.Direction, TrueWeight(Specification.Region, new(lobe.Direction, 1))))
                    .Select(top => (new Limit(top), Weighted(top))),
            ];
        List<(Limit, double)> Searched(double share) =>
            [
                .. _lobes
                    .Value.Highest(taper, share * share, most: 4 * taper.Length + 100)
                    .Select(top => Specification.Service.FoldSidelobe(top.At))
                    .Select(top => (new Limit(top) { IsExact = true }, Weighted(top))),
            ];
        var isTableTrue = Specification.Envelope is null && Specification.Service.IsConvex(Specification.IsLine);
        return new(seen => Weighted(Specification.Service.Fold(seen)), Fold, isTableTrue ? Tops : Searched);
    }

    /// <summary>The map's table may be a little too high.</summary>
    private static double TrueWeight(SidelobeRegion region, Sample sample) =>
        region is { IsWeighted: true, Map: { } map } ? map.Worst(sample.Direction).Gain : sample.Weight;

    private Limit Fold(WindowSample sample, int rule) => new(Specification.Service.Fold(sample), rule);

    /// <summary>A triangular grid over the region, and its edges.</summary>
    private IEnumerable<Point> Offsets(SidelobeRegion region, double coarsening)
    {
        var step = new Point(1 / Math.Max(_size.X, 4), region.IsLine ? 1 : 1 / Math.Max(_size.Y, 4)) * (coarsening / Density);
        var extent = new Point(region.Reach.Extent.X, region.IsLine ? 0 : region.Reach.Extent.Y);
        var grid = Lattices.Sites(Aperture.Of(Box.Centred(default, extent * 2)), default, new(step.X, 0), new(step.X / 2, step.Y));
        var edges = new SidelobeSamples(region, _size, Density / coarsening).Edges.Select(edge => edge.Direction);

        // The first sidelobe is the narrowest, so rings of samples follow the main lobe's edge.
        Point[] inner =
        [
            .. new SidelobeSamples(region, _size, 2 * Density / (coarsening * coarsening)).Inner().Select(edge => edge.Direction),
        ];
        var rings = inner.SelectMany(
            (k, i) =>
                Rings
                    .Where((_, ring) => region.IsLine || (i + ring) % 2 == 0)
                    .Select(lobes => k * (1 + lobes * Density / coarsening / new Point(k.X / step.X, k.Y / step.Y).Length))
        );
        return grid.Concat(edges.Concat(inner).Concat(rings).SelectMany(k => (Point[])[k, k * -1])).Distinct();
    }
}
