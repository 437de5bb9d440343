namespace ClusterOpt.Algorithms.Placement.Custom;

/// <summary>
/// A placement's free variables, and the moves that need no knowledge of the objective. Fixed elements have none, and of identical
/// boards only the first has. Lengths count in the mean distance between neighbours, and weights in their mean.
/// </summary>
internal sealed class LayoutSpace(PlacementJob job)
{
    /// <summary>The elements that the others follow from.</summary>
    private readonly int[] _free = [.. Enumerable.Range(job.Fixed.Count, job.Elements - job.Fixed.Count).Where(n => n % job.Symmetry == 0)];

    private readonly int[] _weighted =
        job.TaperLimits.LargestSpread > 0 ? [.. Enumerable.Range(0, job.Elements).Where(n => n % job.Symmetry == 0)] : [];

    private readonly int _axes = job.Aperture.IsLine ? 1 : 2;

    public bool HasWeights => _weighted.Length > 0;

    /// <summary>The mean distance between neighbours, if the elements filled the aperture.</summary>
    public double Pitch { get; } =
        Math.Max(Math.Sqrt(job.Aperture.Area / job.Elements), job.Aperture.Bounds.LongerSide / job.Elements);

    /// <summary>An aperture that is narrower than the pitch has shorter steps across it.</summary>
    private Point Scale => new(Math.Min(Pitch, job.Aperture.Bounds.Size.X), Math.Min(Pitch, job.Aperture.Bounds.Size.Y));

    public double[] Variables(Layout layout) =>
        [
            .. _free.Select(n => layout.Positions[n].X / Scale.X),
            .. _axes == 2 ? _free.Select(n => layout.Positions[n].Y / Scale.Y) : [],
            .. _weighted.Select(n => layout.Weights[n].Real * job.Elements),
        ];

    /// <summary>The nearest layout that honours the job, or null. Weights stay positive.</summary>
    public Layout? At(double[] x)
    {
        const double LeastWeight = 1e-3;
        Point[] positions = [.. job.Fixed, .. new Point[job.Elements - job.Fixed.Count]];
        foreach (var (i, n) in _free.Index())
            positions[n] = new(x[i] * Scale.X, _axes == 2 ? x[_free.Length + i] * Scale.Y : 0);
        double Weight(int n) => HasWeights ? Math.Max(x[_axes * _free.Length + n / job.Symmetry], LeastWeight) : 1;
        return x.All(double.IsFinite) ? job.Repair(Layout.Real(positions, Enumerable.Range(0, job.Elements).Select(Weight))) : null;
    }

    /// <summary>Evenly at random. If crowded, many stand on the aperture's edge, where resolution and repulsion both want them.</summary>
    public Layout? Scattered(bool crowdsEdge, RandomStream random)
    {
        var wider = Box.Centred(job.Aperture.Bounds.Centre, job.Aperture.Bounds.Size * random.Uniform(2, 5));
        Point Draw() => crowdsEdge ? job.Aperture.Nearest(wider.Draw(random)) : job.Aperture.Draw(random);
        var (positions, candidates) = (new Point[job.Elements], 1 + random.Below(crowdsEdge ? 3 : 6));
        for (var n = 0; n < positions.Length; n++)
            positions[n] = n < job.Fixed.Count ? job.Fixed[n] : Roomiest(positions.AsSpan(0, n), Draw, candidates);
        return job.Repair(Layout.Uniform(positions));
    }

    /// <summary>Moves every variable, by this standard deviation.</summary>
    public Layout? Shaken(Layout layout, double size, RandomStream random) =>
        At([.. Variables(layout).Select(x => x + size * random.Normal())]);

    /// <summary>Moves one element and its weight, by this standard deviation.</summary>
    public Layout? Nudged(Layout layout, double size, RandomStream random)
    {
        var x = Variables(layout);
        var element = random.Below(job.Elements / job.Symmetry) * job.Symmetry;
        if (Array.IndexOf(_free, element) is >= 0 and var place)
        {
            for (var axis = 0; axis < _axes; axis++)
                x[axis * _free.Length + place] += size * random.Normal();
        }
        if (HasWeights)
            x[_axes * _free.Length + element / job.Symmetry] += Math.Min(size, 0.5) * random.Normal();
        return At(x);
    }

    /// <summary>Puts one element anywhere, and more often where there is room.</summary>
    public Layout? Relocated(Layout layout, RandomStream random)
    {
        if (_free.Length == 0)
            return Nudged(layout, 0.5, random);
        Point[] positions = [.. layout.Positions];
        positions[random.Pick(_free)] = Roomiest(positions, () => job.Aperture.Draw(random), 1 + random.Below(6));
        return job.Repair(new(positions, layout.Weights));
    }

    /// <summary>A value's slopes in the variables, from those in the positions that the objective was shown.</summary>
    public double[] Slopes(Layout layout, Point[] shown, Point[] gradient)
    {
        var byPosition = shown.Zip(gradient).ToDictionary();
        double[] slopes = [.. Coordinates.Pack(Array.ConvertAll(layout.Positions, at => byPosition[at])), .. new double[job.Elements]];
        job.Imposed?.Restrict(slopes, job.Elements);
        return
        [
            .. _free.Select(n => slopes[n] * Scale.X * job.Symmetry),
            .. _axes == 2 ? _free.Select(n => slopes[job.Elements + n] * Scale.Y * job.Symmetry) : [],
            .. new double[_weighted.Length],
        ];
    }

    private static Point Roomiest(ReadOnlySpan<Point> others, Func<Point> draw, int candidates)
    {
        var best = (At: default(Point), Room: -1.0);
        for (var candidate = 0; candidate < candidates; candidate++)
        {
            var (at, room) = (draw(), double.PositiveInfinity);
            foreach (var other in others)
                room = Math.Min(room, (other - at).LengthSquared);
            best = room > best.Room ? (at, room) : best;
        }
        return best.At;
    }
}
