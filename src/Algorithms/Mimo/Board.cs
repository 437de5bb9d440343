namespace ClusterOpt.Algorithms.Mimo;

/// <summary>
/// A MIMO job's limits on positions, as a test, as a penalty and as a repair. Transmitters come first, and then receivers.
/// </summary>
internal sealed class Board(MimoJob job)
{
    private const double Difference = 1e-7;

    private readonly int _transmitters = job.Transmit.Elements;

    /// <summary>Two antennas further apart than this along x cannot crowd each other.</summary>
    private readonly double _reach = Math.Max(Math.Max(job.Transmit.Pitch, job.Receive.Pitch), job.MinSeparation ?? 0);

    private readonly Point?[] _pins = [.. PinsOf(job.Transmit), .. PinsOf(job.Receive)];

    public int Count { get; } = job.Transmit.Elements + job.Receive.Elements;

    /// <summary>The antennas that may move.</summary>
    public int[] Free => field ??= [.. Enumerable.Range(0, Count).Where(k => PinOf(k) is null)];

    /// <summary>The coordinates that may not change.</summary>
    private int[] Held =>
        field ??= [
            .. Enumerable.Range(0, Count).Except(Free),
            .. Enumerable.Range(0, Count).Where(k => PinOf(k) is not null || SideOf(k).Aperture.IsLine).Select(k => Count + k),
        ];

    public static Point[] Virtual(IEnumerable<Point> transmit, IEnumerable<Point> receive) =>
        [.. transmit.SelectMany(t => receive.Select(r => t + r))];

    public Layout Virtual(Point[] antennas) => Layout.Uniform(Virtual(antennas[.._transmitters], antennas[_transmitters..]));

    public MimoSide SideOf(int k) => k < _transmitters ? job.Transmit : job.Receive;

    public Point? PinOf(int k) => _pins[k];

    /// <summary>Whether an antenna may stand here, given those of the others that are not NaN.</summary>
    public bool Admits(Point[] antennas, int k, Point place)
    {
        for (var other = 0; other < Count; other++)
        {
            if (other != k && Push(k, other, place - antennas[other], 0).LengthSquared > Aperture.Slack * Aperture.Slack)
                return false;
        }
        return SideOf(k).Overhang(place) <= Aperture.Slack;
    }

    /// <summary>
    /// Adds the gradient for <see cref="Coordinates"/> x, and returns the squared depths by which antennas crowd or stick out.
    /// </summary>
    public double Penalty(double[] x, double[] gradient, double stiffness, double margin = 0)
    {
        var sum = 0.0;
        for (var k = 0; k < Count; k++)
        {
            var (side, at) = (SideOf(k), Coordinates.At(x, Count, k));
            if (side.Overhang(at, margin) is > 0 and var outside)
            {
                var ahead = new Point(
                    side.Overhang(at + new Point(Difference, 0), margin),
                    side.Overhang(at + new Point(0, Difference), margin)
                );
                var slope =
                    side.Footprint == default
                        ? at - side.Aperture.Nearest(at)
                        : (ahead - new Point(outside, outside)) * (outside / Difference);
                sum += outside * outside;
                Coordinates.Add(gradient, Count, k, slope * (2 * stiffness));
            }
            for (var other = 0; other < k; other++)
            {
                if (Math.Abs(at.X - x[other]) >= _reach + margin)
                    continue;
                if (Push(k, other, at - Coordinates.At(x, Count, other), margin) is var depth && depth == default)
                    continue;
                sum += depth.LengthSquared;
                Coordinates.Add(gradient, Count, k, depth * (-2 * stiffness));
                Coordinates.Add(gradient, Count, other, depth * (2 * stiffness));
            }
        }
        foreach (var variable in Held)
            gradient[variable] = 0;
        return stiffness * sum;
    }

    /// <summary>With the pins in their places, and the other centres in their apertures.</summary>
    public Point[] Inside(Point[] antennas) => [.. antennas.Select((at, k) => PinOf(k) ?? SideOf(k).Aperture.Nearest(at))];

    /// <summary>The nearest arrangement that honours every limit, or null if none is found.</summary>
    public Point[]? Repair(Point[] antennas)
    {
        bool Holds(Point[] all) => Enumerable.Range(0, Count).All(k => Admits(all, k, all[k]));
        double Crowding(double[] x, double[] gradient, double margin)
        {
            Array.Clear(gradient);
            return Penalty(x, gradient, 1, margin);
        }
        return Spacing.Relax(Inside(antennas), Crowding, moved => Holds(Inside(moved)) ? Inside(moved) : Packed(moved), Holds, 1e-4);
    }

    /// <summary>Refuses sides that cannot share their board.</summary>
    public void CheckShared()
    {
        if (job.MinSeparation is not { } separation)
            return;
        var (transmit, receive) = (job.Transmit, job.Receive);
        void Require(bool holds, string reason) =>
            InvalidJobException.Unless(holds, "min_separation", $"the two sides cannot fit on one board: {reason}");
        int[] pinned = [.. Enumerable.Range(0, Count).Except(Free)];
        foreach (
            var (t, r) in pinned.Where(k => k < _transmitters).SelectMany(t => pinned.Where(k => k >= _transmitters).Select(r => (t, r)))
        )
            Require(
                !(Push(t, r, PinOf(t) - PinOf(r) ?? default, 0).Length > Aperture.Slack),
                $"transmit.fixed[{t}] is too near to receive.fixed[{r - _transmitters}]; move one"
            );
        var farthest = transmit.Aperture.Outline.Max(t => receive.Aperture.Outline.Max(r => (t - r).Length));
        Require(
            separation <= farthest,
            $"no two places in their apertures are more than {farthest:0.###} wavelengths apart; lower it, or enlarge an aperture"
        );
        var both = Aperture.Of(Box.Around([.. transmit.Aperture.Bounds.Corners, .. receive.Aperture.Bounds.Corners]));
        if (job.IsLine)
        {
            var needed =
                ShortestLine(Math.Max(separation, (transmit.Footprint.X + receive.Footprint.X) / 2))
                + Math.Min(transmit.Footprint.X, receive.Footprint.X);
            Require(
                needed <= both.Bounds.Size.X + Aperture.Slack,
                $"they need a line of {needed:0.###} wavelengths, and have {both.Bounds.Size.X:0.###}; lengthen it, or lower a spacing"
            );
            return;
        }
        var covered =
            transmit.Elements * transmit.Footprint.X * transmit.Footprint.Y + receive.Elements * receive.Footprint.X * receive.Footprint.Y;
        Require(
            transmit.Aperture.IsLine || receive.Aperture.IsLine || covered <= both.Area + Aperture.Slack,
            $"their footprints cover {covered:0.###} square wavelengths, and the board has {both.Area:0.###}; enlarge it"
        );
        var capacity = both.Capacity(Math.Min(separation, Math.Min(transmit.MinSpacing, receive.MinSpacing)));
        Require(
            !(Count > capacity),
            $"at these spacings it holds at most {capacity} antennas, not {Count}; enlarge it, or lower a spacing"
        );
    }

    private static IEnumerable<Point?> PinsOf(MimoSide side) =>
        Enumerable.Range(0, side.Elements).Select(i => i < side.Fixed.Count ? side.Fixed[i] : (Point?)null);

    /// <summary>
    /// Where footprints fill their aperture exactly, a descent only nears their places, so those that are near are put there.
    /// </summary>
    private Point[] Packed(Point[] antennas)
    {
        static double Snapped(double at, double edge, double size)
        {
            var place = edge + size * (Math.Floor((at - edge) / size) + 0.5);
            return Math.Abs(place - at) < 1e-4 ? place : at;
        }
        Point Place(Point at, Point corner, Point size) => new(Snapped(at.X, corner.X, size.X), Snapped(at.Y, corner.Y, size.Y));
        return Inside([.. antennas.Select((at, k) => Place(at, SideOf(k).Aperture.Bounds.Low, SideOf(k).Footprint))]);
    }

    /// <summary>The least length of any order, from the gaps between neighbours. Each change of side saves one gap within a side.</summary>
    private double ShortestLine(double across) =>
        (
            from transmitRuns in Enumerable.Range(1, job.Transmit.Elements)
            from receiveRuns in Enumerable.Range(transmitRuns - 1, 3)
            where receiveRuns >= 1 && receiveRuns <= job.Receive.Elements
            select (job.Transmit.Elements - transmitRuns) * job.Transmit.Pitch
                + (job.Receive.Elements - receiveRuns) * job.Receive.Pitch
                + (transmitRuns + receiveRuns - 1) * across
        ).Min();

    /// <summary>The move that takes one antenna clear of another, which stands this far behind it.</summary>
    private Point Push(int k, int other, Point gap, double margin)
    {
        var (first, second) = (SideOf(k), SideOf(other));
        if ((k < _transmitters == other < _transmitters ? first.MinSpacing : job.MinSeparation) is not { } least)
            return default;
        var footprint = (first.Footprint + second.Footprint) * 0.5;
        if (first.Aperture.IsLine && second.Aperture.IsLine)
            (least, footprint) = (Math.Max(least, footprint.X), default);
        var box = footprint == default ? default : Box.Overlap(gap, footprint + new Point(margin, margin));
        if (!(gap.LengthSquared < Scalars.Square(least + margin)))
            return box;
        var round = (gap == default ? new Point(1, 0) : gap * (1 / gap.Length)) * (least + margin - gap.Length);
        return box.LengthSquared > round.LengthSquared ? box : round;
    }
}
