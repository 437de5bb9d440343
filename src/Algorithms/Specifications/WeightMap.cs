namespace ClusterOpt.Algorithms.Specifications;

/// <summary>
/// A whole service as one function: W(k) is the largest E(q)/E(q₀) among the cases of k, and the level is the largest
/// W(k)·|A(k)|. An envelope divides W. It is tabulated on rays from the origin to the rim, as it is asked for.
/// Safe to share between threads.
/// </summary>
internal sealed class WeightMap
{
    private readonly WorstCaseSearch _worstCases;
    private readonly bool _isMirrored,
        _isRough;
    private readonly int _raysPerQuarter,
        _rings;
    private readonly double[] _table;
    private readonly Once<double> _largest;

    /// <param name="service">The service.</param>
    /// <param name="isLine">Whether only v = 0 counts.</param>
    /// <param name="isRough">For a map that is read once: a tenth of the work, and levels within a few hundredths of a decibel.</param>
    public WeightMap(Service service, bool isLine, bool isRough = false)
    {
        (Service, IsLine, Reach, _isRough) = (service, isLine, Reach.Of(service, isLine, isRough), isRough);
        IsFlat = service.Element.IsFlat && service.Envelope is null;
        _worstCases = new WorstCaseSearch(service, isLine, Reach);
        _isMirrored = service.Element.IsSmooth && service.Steer == default && !service.IsLopsided(isLine);
        (_raysPerQuarter, _rings) =
            isLine ? (1, isRough ? 128 : 1024)
            : isRough ? (10, 24)
            : _isMirrored ? (48, 96)
            : (32, 64);
        _table = new double[IsFlat ? 0 : (4 * _raysPerQuarter + 1) * (_rings + 1)];
        Array.Fill(_table, double.NaN);
        var rays = Enumerable.Range(0, (_isMirrored ? 1 : 4) * _raysPerQuarter + 1);
        _largest = new(() => IsFlat ? 1 : rays.Max(ray => Enumerable.Range(0, _rings + 1).Max(ring => Entry(ray, ring))));
    }

    public Service Service { get; }
    public bool IsLine { get; }
    public Reach Reach { get; }

    /// <summary>Null without an envelope.</summary>
    public EnvelopeEdge? Edge => field ??= Service.Envelope is { } envelope ? new(Service, IsLine, envelope) : null;

    /// <summary>Whether W is 1 all over the reach.</summary>
    public bool IsFlat { get; }

    /// <summary>Whether W(−k) = W(k).</summary>
    public bool IsEven => _isMirrored;

    /// <summary>No value of <see cref="At"/> is larger. It fills the table.</summary>
    public double Largest => _largest.Value;

    /// <summary>Found afresh, without the table.</summary>
    public WorstCase Worst(Point k) => _worstCases.Worst(k, thorough: !_isRough);

    /// <summary>From the table. Beyond the rim it keeps the rim's value, so that lobes there can be followed.</summary>
    public double At(Point k)
    {
        if (IsFlat)
            return 1;
        k = _isMirrored ? new Point(Math.Abs(k.X), Math.Abs(k.Y)) : k;
        // The rings crowd at the origin and at the rim, where a steep scan and the horizon make W change as a square root.
        var depth = Math.Min(Reach.Depth(k), 1);
        double along = _rings * Math.Sqrt(depth) / (Math.Sqrt(depth) + Math.Sqrt(1 - depth)),
            around = _raysPerQuarter * Reach.Quarters(new Point(k.X / Reach.Extent.X, k.Y / Reach.Extent.Y));
        int ring = Math.Min((int)along, _rings - 1),
            ray = Math.Min((int)around, 4 * _raysPerQuarter - 1);
        if (Edge is { } edge && k.Length < 1.3 * edge.Farthest && LeastAtJump(ray, ring, isOnRay: around == ray) is { } least)
            return least;
        double OnRay(int index) => double.Lerp(Entry(index, ring), Entry(index, ring + 1), along - ring);
        return around == ray ? OnRay(ray) : double.Lerp(OnRay(ray), OnRay(ray + 1), around - ray);
    }

    /// <summary>Across a jump, a line between entries would count the main lobe's flank in cases that do not see it.</summary>
    private double? LeastAtJump(int ray, int ring, bool isOnRay)
    {
        var next = isOnRay ? ray : ray + 1;
        var (a, b, c, d) = (Entry(ray, ring), Entry(ray, ring + 1), Entry(next, ring), Entry(next, ring + 1));
        var least = Math.Min(Math.Min(a, b), Math.Min(c, d));
        return least < 0.9 * Math.Max(Math.Max(a, b), Math.Max(c, d)) ? least : null;
    }

    /// <summary>Threads that race write the same value.</summary>
    private double Entry(int ray, int ring)
    {
        ref var known = ref _table[ray * (_rings + 1) + ring];
        return double.IsNaN(known) ? known = Compute(ray, ring) : known;
    }

    private double Compute(int ray, int ring)
    {
        var quarters = (double)ray / _raysPerQuarter;
        var way = new Point((Math.Abs(quarters - 2) - 1) * Reach.Extent.X, (Math.Abs((quarters + 3) % 4 - 2) - 1) * Reach.Extent.Y);
        var depth = (double)(ring * ring) / (ring * ring + (_rings - ring) * (_rings - ring));
        return _worstCases.Worst(way * (depth / Reach.Depth(way)), thorough: false).Gain;
    }
}
