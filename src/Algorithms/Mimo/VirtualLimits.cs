namespace ClusterOpt.Algorithms.Mimo;

/// <summary>A job's limits on the virtual array: its beamwidths, and how near its elements may come to each other.</summary>
internal sealed class VirtualLimits(MimoJob job)
{
    /// <summary>The penalty begins this far inside each limit: in power at the beam's edge, and as a share of the spacing.</summary>
    private const double PowerMargin = 0.002,
        SpacingMargin = 0.02;

    /// <summary>These limits pull against the sidelobes directly, so they must be this much stiffer than those on the board.</summary>
    private const double Firmness = 30;

    private readonly int _transmitters = job.Transmit.Elements,
        _receivers = job.Receive.Elements;

    /// <summary>The directions by which the beam must have fallen to half its power.</summary>
    private readonly Point[] _edges = job.MaxBeamwidths is var (across, upwards)
        ? [new(Scalars.SinDegrees(across / 2), 0), .. job.IsLine ? [] : (Point[])[new(0, Scalars.SinDegrees(upwards / 2))]]
        : [];

    public bool Exist => job.MaxBeamwidths is not null || job.MinVirtualSpacing is not null;

    /// <summary>Zero for antennas that keep the limits, and otherwise about the share by which they miss them, added up.</summary>
    public double Excess(Point[] antennas) =>
        _edges.Sum(edge => Math.Max(2 * Fields(antennas, edge).Power - 1, 0))
        + NearPairs(antennas, job.MinVirtualSpacing - Aperture.Slack ?? 0)
            .Sum(pair => 0.1 - 0.09 * pair.Gap.Length / job.MinVirtualSpacing ?? 0);

    /// <summary>A level for ranking, by which antennas that miss the limits come after all that keep them.</summary>
    public double Ranked(double levelDb, Point[] antennas) => Ranking.Penalised(levelDb, Exist ? 10 * Excess(antennas) : 0);

    /// <summary>Adds the gradient for <see cref="Coordinates"/> x, and returns the penalty.</summary>
    public double Penalty(double[] x, double[] gradient, double stiffness)
    {
        var (count, sum) = (_transmitters + _receivers, 0.0);
        var antennas = Coordinates.Unpack(x, count);
        stiffness *= Firmness;
        foreach (var edge in _edges)
        {
            var (transmit, receive, power) = Fields(antennas, edge);
            var excess = Math.Max(power - 0.5 + PowerMargin, 0);
            sum += excess * excess;
            for (var k = 0; k < count && excess > 0; k++)
            {
                var share = Phasors.Of(antennas[k].Dot(edge)) / (k < _transmitters ? transmit : receive);
                Coordinates.Add(gradient, count, k, edge * (-4 * Math.Tau * stiffness * excess * power * share.Imaginary));
            }
        }
        var least = job.MinVirtualSpacing * (1 + SpacingMargin) ?? 0;
        foreach (var (first, second, gap) in NearPairs(antennas, least))
        {
            var depth = least - gap.Length;
            var slope = (gap == default ? new Point(1, 0) : gap * (1 / gap.Length)) * (-2 * stiffness * depth);
            sum += depth * depth;
            foreach (var (element, sign) in (ReadOnlySpan<(int, int)>)[(first, 1), (second, -1)])
            {
                Coordinates.Add(gradient, count, element / _receivers, slope * sign);
                Coordinates.Add(gradient, count, _transmitters + element % _receivers, slope * sign);
            }
        }
        return stiffness * sum;
    }

    /// <summary>Each side's field, and the virtual array's power relative to its beam.</summary>
    private (Complex Transmit, Complex Receive, double Power) Fields(Point[] antennas, Point towards)
    {
        Complex Sum(Point[] side) => side.Aggregate(Complex.Zero, (sum, at) => sum + Phasors.Of(at.Dot(towards)));
        var (transmit, receive) = (Sum(antennas[.._transmitters]), Sum(antennas[_transmitters..]));
        return (transmit, receive, (transmit * receive).Power() / Scalars.Square(_transmitters * _receivers));
    }

    private IEnumerable<(int First, int Second, Point Gap)> NearPairs(Point[] antennas, double distance)
    {
        var all = distance > 0 ? Board.Virtual(antennas[.._transmitters], antennas[_transmitters..]) : [];
        int[] order = [.. Enumerable.Range(0, all.Length).OrderBy(k => all[k].X)];
        for (var i = 0; i < order.Length; i++)
        {
            for (var j = i + 1; j < order.Length && all[order[j]].X - all[order[i]].X < distance; j++)
            {
                if (all[order[i]] - all[order[j]] is var gap && gap.LengthSquared < distance * distance)
                    yield return (order[i], order[j], gap);
            }
        }
    }
}
