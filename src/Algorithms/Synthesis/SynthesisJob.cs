namespace ClusterOpt.Algorithms.Synthesis;

/// <summary>How few elements match this array's pattern? They stay inside the reference's extent.</summary>
internal sealed class SynthesisJob(Layout reference, double minSpacing)
{
    public const int MostReferenceElements = 4096,
        MostElements = 1100;
    private const double LongestSide = 1000,
        LargestArea = 10_000;

    /// <summary>The reference, with a largest weight of 1.</summary>
    public Layout Reference { get; } = new(reference.Positions, Normalised(reference.Weights));

    public Spacing Spacing { get; } = new(Aperture.Of(reference.Bounds), minSpacing);

    /// <summary>The count to use. Without it, the fewest that meet the goals are wanted.</summary>
    public int? Elements { get; init; }

    public double MaxNmse { get; init; } = double.PositiveInfinity;
    public double MaxSidelobeDb { get; init; } = double.PositiveInfinity;

    /// <summary>For a shaped beam, whose ripples would otherwise count as sidelobes.</summary>
    public double? MainlobeRadius { get; init; }

    public long Seed { get; init; }

    public bool IsLine => Spacing.Aperture.IsLine;
    public bool IsComplex { get; } = !reference.IsReal;
    public int MostUseful => Elements ?? (int)Math.Min(Math.Min(Reference.Count, MostElements), Spacing.Aperture.Capacity(Spacing.Minimum));

    public SidelobeRegion Region =>
        field ??= new(1, MainlobeRadius is { } radius ? SidelobeRegion.Disc(radius) : null, Sidelobes.FindBeam(Reference, IsLine), IsLine);

    /// <summary>The mean of |F|² over [−1, 1]².</summary>
    public double ReferenceEnergy => field > 0 ? field : field = Inner(Reference, Reference);

    public void Check()
    {
        var size = Reference.Bounds.Size;
        InvalidJobException.Unless(
            Reference.Count is >= 2 and <= MostReferenceElements,
            "reference",
            $"must have from 2 to {MostReferenceElements} elements, not {Reference.Count}"
        );
        InvalidJobException.Unless(size.X > 0, "reference", "a linear reference must lie along x; write its grid as [N, 1]");
        InvalidJobException.Unless(
            size.Length <= LongestSide && size.X * size.Y <= LargestArea,
            "reference",
            $"{size.X:0.#} by {size.Y:0.#} wavelengths is past the limits of {LongestSide} across and {LargestArea} in area; "
                + "check the units"
        );
        InvalidJobException.Unless(
            Elements is null || Elements <= Reference.Count,
            "elements",
            $"the reference itself has only {Reference.Count} elements; ask for no more than that"
        );
        var capacity = Spacing.Aperture.Capacity(Spacing.Minimum);
        InvalidJobException.Unless(
            Elements is null || Elements <= capacity,
            "min_spacing",
            $"min_spacing {Spacing.Minimum:0.####} leaves room for at most {capacity} elements in the reference's extent; "
                + $"the job asks for {Elements}"
        );
    }

    /// <summary>Eq. 16 of Yang et al., in closed form: the energy of the difference over that of the reference.</summary>
    public double Nmse(Layout layout) => Math.Max(1 + (Inner(layout, layout) - 2 * Inner(layout, Reference)) / ReferenceEnergy, 0);

    public Match Measure(Layout layout)
    {
        var (nmse, sidelobe) = (Nmse(layout), Sidelobes.PeakDb(layout, Region));
        return new Match(layout, nmse, sidelobe, Math.Max(0, Scalars.PowerDb(nmse / MaxNmse)) + Math.Max(0, sidelobe - MaxSidelobeDb));
    }

    /// <summary>Designs that meet the goals come first: the count asked for or else the fewest, and then the best match.</summary>
    public Match? Best(IEnumerable<Match?> matches) =>
        matches
            .OfType<Match>()
            .Where(match => Elements is null || match.Layout.Count <= Elements)
            .MinBy(match =>
                (
                    match.Excess,
                    Elements is not null ? -match.Layout.Count
                    : match.Excess == 0 ? match.Layout.Count
                    : 0,
                    match.Nmse
                )
            );

    public Objective Objective => Elements is null ? new("elements", "elements") : new("NMSE", "", IsError: true);

    public double? Score(Match? match) =>
        match is not { Excess: 0 } ? null
        : Elements is null ? match.Layout.Count
        : match.Nmse;

    private static Complex[] Normalised(Complex[] weights)
    {
        var largest = weights.Max(Complex.Abs);
        InvalidJobException.Unless(largest > 0, "reference", "every weight is zero");
        return [.. weights.Select(w => w / largest)];
    }

    /// <summary>The real part of two patterns' inner product.</summary>
    private static double Inner(Layout a, Layout b)
    {
        var overlaps = new Overlaps(b.Positions);
        double[] re = [.. b.Weights.Select(w => w.Real)],
            im = [.. b.Weights.Select(w => w.Imaginary)];
        return a
            .Positions.Zip(a.Weights, (position, w) =>
            {
                overlaps.MoveTo(position);
                var row = overlaps.Value;
                return w.Real * Vectors.Dot(row, re) + w.Imaginary * Vectors.Dot(row, im);
            })
            .Sum();
    }
}
