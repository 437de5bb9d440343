namespace ClusterOpt.Algorithms.Subarrays;

/// <summary>
/// What the descents on tiles minimise: the <see cref="BeamCost"/> of what radiates, plus the <see cref="TileCrowding"/>. The
/// variables are the centres' <see cref="Coordinates"/>, and then the angles if tiles may turn. For one thread.
/// </summary>
/// <param name="job">The job.</param>
/// <param name="samples">Where the pattern is sampled.</param>
/// <param name="isPolish">Whether to take double precision, and follow the main lobe's edge closely.</param>
internal sealed class TileCost(SubarrayJob job, TileSamples samples, bool isPolish)
{
    private const double WidestMargin = 1e-3;

    private readonly TileCrowding _crowding = new(job);
    private readonly Point[] _centres = new Point[job.Count],
        _axes = [.. Enumerable.Repeat(new Point(1, 0), job.Count)],
        _offsets = job.Tile.Offsets;
    private readonly double[] _inAngles = new double[job.Count],
        _elements = new double[2 * job.Radiating.Count],
        _inElements = new double[2 * job.Radiating.Count];
    private readonly int _firstAngle = 2 * job.Count;

    /// <summary>An angle's variable is the arc at this radius, so that it moves the corners about as far as the others do.</summary>
    private readonly double _radius = job.Tile.Footprint.Length / 2;

    private BeamCost? _beam;

    public double[] Variables(Poses poses) =>
        [.. Coordinates.Pack(poses.Centres), .. job.MayTurn ? (poses.Angles ?? new double[job.Count]).Select(a => a * _radius) : []];

    public Poses PosesAt(double[] x) =>
        new(Coordinates.Unpack(x, job.Count), job.MayTurn ? [.. x.Skip(_firstAngle).Select(arc => arc / _radius)] : null);

    /// <summary>Fixes the directions for a descent from this layout.</summary>
    /// <param name="poses">The layout.</param>
    /// <param name="floor">Directions where a tile's own amplitude is below this cannot matter.</param>
    /// <param name="clearance">Samples within so many times the main lobe are left to its edge.</param>
    /// <param name="tops">Further samples.</param>
    public void SetSamples(Poses poses, double floor, double clearance, ReadOnlySpan<Sample> tops = default)
    {
        var covariance = job.Radiating.Covariance(job.Radiators(poses));
        var grid = job.IsFactored ? null : samples.Grid(covariance, clearance);
        var listed = grid is null ? samples.Above(floor, covariance) : grid.Edges;
        if (_beam is null || grid is not null)
        {
            var count = job.Radiating.Count;
            var norm = isPolish && grid is null ? SidelobeNorm.Create<double>(grid, count) : SidelobeNorm.Create<float>(grid, count);
            _beam = new BeamCost(job.Radiating, norm, edgePoints: isPolish ? 96 : 12);
        }
        _beam.SetSamples(tops.IsEmpty ? listed : [.. listed, .. tops], covariance, clearance);
    }

    /// <summary>
    /// Penalties act a little inside each limit, far enough that the sidelobes' gradient cannot drag the layout across it.
    /// </summary>
    public double Evaluate(double[] x, int power, double stiffness, double[] gradient)
    {
        var beam = _beam ?? throw new InvalidOperationException("The samples have not been set.");
        for (var k = 0; k < job.Count; k++)
        {
            _centres[k] = Coordinates.At(x, job.Count, k);
            if (job.MayTurn)
                _axes[k] = Point.Polar(1, x[_firstAngle + k] / _radius);
        }
        Array.Clear(_inAngles);
        var margin = Math.Min(1 / stiffness, WidestMargin);
        var cost = beam.Evaluate(job.IsFactored ? x : Elements(), power, stiffness, 2 * margin, job.IsFactored ? gradient : _inElements);
        if (!job.IsFactored)
            GatherSlopes(gradient);
        cost += _crowding.Add(_centres, _axes, stiffness, margin, gradient, _inAngles);
        job.Pins.Hold(gradient, job.Count);
        for (var k = 0; k < job.Count && job.MayTurn; k++)
            gradient[_firstAngle + k] = k < job.Fixed.Count ? 0 : _inAngles[k] / _radius;
        return cost;
    }

    private double[] Elements()
    {
        var count = _elements.Length / 2;
        for (var n = 0; n < count; n++)
        {
            var (tile, place) = Math.DivRem(n, _offsets.Length);
            (_elements[n], _elements[count + n]) = _centres[tile] + _offsets[place].Turned(_axes[tile]);
        }
        return _elements;
    }

    /// <summary>The forces on a tile's elements sum to the force on it, and their moments to its torque.</summary>
    private void GatherSlopes(double[] gradient)
    {
        Array.Clear(gradient);
        var count = _elements.Length / 2;
        for (var n = 0; n < count; n++)
        {
            var tile = n / _offsets.Length;
            var slope = Coordinates.At(_inElements, count, n);
            Coordinates.Add(gradient, job.Count, tile, slope);
            _inAngles[tile] += (Coordinates.At(_elements, count, n) - _centres[tile]).Cross(slope);
        }
    }
}
