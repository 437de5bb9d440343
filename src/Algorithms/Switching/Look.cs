namespace ClusterOpt.Algorithms.Switching;

/// <summary>The look direction, and the angle from it at which sidelobes begin, in degrees.</summary>
internal sealed record Look(double Target, double Beyond)
{
    /// <summary>If set, sidelobes begin this far from the target in sine space, where a steered beam keeps its width.</summary>
    public double? Radius { get; init; }

    public double Sine => Scalars.SinDegrees(Target);

    /// <summary>Each side of the beam that has any sidelobe region, as angles from the main lobe's edge to endfire.</summary>
    private IEnumerable<(double From, double To)> Sides =>
        ((int[])[-1, 1])
            .Where(side => Radius is { } radius ? side * Sine + radius <= 1 : side * Target + Beyond <= 90)
            .Select(side => (Radius is { } radius ? Scalars.AsinDegrees(Sine + side * radius) : Target + side * Beyond, side * 90.0));

    public void Check() =>
        InvalidJobException.Unless(
            Sides.Any(),
            Radius is null ? "sidelobes_beyond" : "mainlobe_radius",
            $"{Radius ?? Beyond} from the target leaves no sidelobe region; lower it"
        );

    /// <summary>The paper's grid of 1°, or a finer one if the lobes are narrower than that allows.</summary>
    public double[] PaperSines(SwitchedArray array)
    {
        var step = Math.Min(1, 20 / array.Length);
        return
        [
            .. Sides.SelectMany(side =>
                Enumerable
                    .Range(0, (int)(Math.Abs(side.To - side.From) / step + 1e-9) + 1)
                    .Select(i => Scalars.SinDegrees(side.From + Math.Sign(side.To) * i * step))
            ),
        ];
    }

    /// <summary>So many samples per lobe, closer at the main lobe's edge where the lobes are narrow.</summary>
    public double[] Sines(SwitchedArray array, double oversampling) =>
        [
            .. Sides.SelectMany(side =>
            {
                double from = Scalars.SinDegrees(side.From),
                    span = Scalars.SinDegrees(side.To) - from;
                return Scalars
                    .Spaced(0, 1, (int)(Math.Abs(span) * oversampling * Math.Max(array.Length, 4)) + 2)
                    .Select(t => from + span * t * (0.6 + 0.4 * t));
            }),
        ];

    /// <summary>The true peak sidelobe, relative to the look direction.</summary>
    public double PeakDb(Layout layout)
    {
        var lobes = new Sidelobes(layout, new SidelobeRegion(1, null, new Point(Sine, 0), isLine: true));
        return Sides
            .SelectMany(side => lobes.AlongU(Scalars.SinDegrees(side.From), Scalars.SinDegrees(side.To)))
            .Max(lobe => (double?)lobe.LevelDb)
            ?? Scalars.FloorDb;
    }
}
