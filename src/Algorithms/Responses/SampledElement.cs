namespace ClusterOpt.Algorithms.Responses;

/// <summary>Grids of samples, interpolated in frequency. Outside their frequencies the nearest holds.</summary>
internal sealed class SampledElement : ElementPattern
{
    public const string Key = "element.file";

    private readonly Boresight _boresight;
    private readonly double[] _frequencies,
        _scales;
    private readonly PatternGrid[] _grids;

    /// <summary>Takes the array's x and y into the element's own.</summary>
    private readonly Point _turn;

    /// <param name="samples">The pattern.</param>
    /// <param name="boresight">The axis that the element faces among them.</param>
    /// <param name="rotation">The degrees by which it is turned about broadside, from +x towards +y.</param>
    public SampledElement(IEnumerable<PatternSample> samples, Boresight boresight, double rotation = 0)
    {
        _turn = new(double.CosPi(rotation / 180), -Scalars.SinDegrees(rotation));
        var sheets = samples.GroupBy(sample => sample.Frequency).OrderBy(sheet => sheet.Key).ToArray();
        InvalidJobException.Unless(sheets.Length > 0, Key, "the pattern has no samples");
        _boresight = boresight;
        _frequencies = [.. sheets.Select(sheet => sheet.Key)];
        _grids = [.. sheets.Select(sheet => new PatternGrid([.. sheet]))];
        var (theta, phi) = Angles(Direction.Broadside);
        InvalidJobException.Unless(
            _grids.All(grid => grid.Covers(theta, phi)),
            Key,
            $"the pattern covers too little: {_grids.First(grid => grid == _grids[^1] || !grid.Covers(theta, phi)).Coverage}, "
                + "without broadside. If the element faces +x or +y, set element.boresight"
        );
        _scales = [.. _grids.Select(grid => 1 / grid.At(theta, phi))];
        InvalidJobException.Unless(
            _grids.Zip(_scales).All(sheet => sheet.First.Peak * sheet.Second < Scalars.FromAmplitudeDb(-NullDb)),
            Key,
            $"the pattern has a null at broadside (+{boresight.ToString().ToLowerInvariant()}); "
                + "if the element was modelled facing another axis, name it, as in 'boresight: x'"
        );
    }

    /// <summary>Whether the samples stop short of the horizon, so that directivity has to take the rest as dark.</summary>
    public bool IsPartial => Missing(FrontHemisphere) is not null;

    /// <summary>Whether the samples' squares are gains over an isotropic source, and not on any scale.</summary>
    public bool HoldsGain { get; init; }

    public bool IsCut => _grids[0].IsCut;

    /// <summary>Where the first frequency's pattern is strongest, in the samples' own frame, and by how much it passes broadside.</summary>
    public (Direction Towards, double AboveDb) Peak =>
        (_grids[0].PeakDirection, Scalars.PowerDb(Scalars.Square(_grids[0].Peak * _scales[0])));

    private static IEnumerable<Direction> FrontHemisphere =>
        from theta in Scalars.Spaced(-90, 90, 61)
        from phi in Scalars.Spaced(-90, 90, 61)
        select Direction.FromDegrees(theta, phi);

    internal override bool IsSmooth => false;

    internal override double At(Direction direction, double frequency)
    {
        var (theta, phi) = Angles(direction);
        Span<double> weights = stackalloc double[4];
        var (first, count) = Scalars.Lagrange(_frequencies, frequency, weights);
        var field = 0.0;
        for (var i = 0; i < count; i++)
            field += weights[i] * _scales[first + i] * _grids[first + i].At(theta, phi);
        return Math.Max(field, 0);
    }

    internal override double? OwnGain(double frequency)
    {
        if (!HoldsGain)
            return null;
        Span<double> weights = stackalloc double[4];
        var (first, count) = Scalars.Lagrange(_frequencies, frequency, weights);
        var field = 0.0;
        for (var i = 0; i < count; i++)
            field += weights[i] / _scales[first + i];
        return field * field;
    }

    internal override double[] Frequencies(Band band) =>
        _frequencies.Length == 1 ? [band.High] : [band.Low, .. _frequencies.Where(s => s > band.Low && s < band.High), band.High];

    internal override void Check(Band band, IEnumerable<Direction> view)
    {
        var (low, high) = band;
        InvalidJobException.Unless(
            _frequencies.Length == 1 || band.IsWithin(_frequencies[0], _frequencies[^1]),
            Key,
            $"the pattern covers too little of the band: {_frequencies[0]:0.###} to {_frequencies[^1]:0.###} times the job's frequency, "
                + $"for a band of {low:0.###} to {high:0.###}. Export more frequencies, or a single one to use for all"
        );
        if (Missing(view) is { } grid)
        {
            throw new InvalidJobException(
                Key,
                $"the pattern covers too little of the field of view: {grid.Coverage}. If the file is not cut short, "
                    + "export more angles or narrow field_of_view"
            );
        }
    }

    private PatternGrid? Missing(IEnumerable<Direction> view)
    {
        var wanted = view.Select(Angles).ToArray();
        return _grids.FirstOrDefault(grid => !wanted.All(angles => grid.Covers(angles.Theta, angles.Phi)));
    }

    private (double Theta, double Phi) Angles(Direction direction)
    {
        var ((u, v), w) = (direction.Sines.Turned(_turn), direction.W);
        var own = _boresight switch
        {
            Boresight.X => new Direction(w, u, v),
            Boresight.Y => new Direction(-u, w, v),
            _ => new Direction(u, v, w),
        };
        return (own.ThetaDegrees, own.PhiDegrees);
    }
}
