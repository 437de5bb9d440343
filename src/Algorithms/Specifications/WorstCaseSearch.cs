namespace ClusterOpt.Algorithms.Specifications;

/// <summary>A frequency and a steering at which an offset k is seen, and the element's gain E(q)/E(q₀) for it.</summary>
internal readonly record struct WorstCase(double Gain, double Frequency, Point Steering, Point Direction);

/// <summary>
/// Searches all the ways in which a service sees one offset k. They form a box: the frequency, then the steering's v within what
/// that frequency allows, then its u within what both allow. So every point tried is in the service, however near k is to the rim.
/// </summary>
internal sealed class WorstCaseSearch(Service service, bool isLine, Reach reach)
{
    /// <summary>A coarse sample this far below the best may still belong to the highest top.</summary>
    private const double SamplingLoss = 0.9;

    private readonly Sector _scan = service.Scan.SeenBy(isLine),
        _view = service.FieldOfView.SeenBy(isLine);

    /// <summary>The case of highest gain. Of equal ones, the least steered, and then the nearest to the design frequency.</summary>
    /// <param name="k">A point of the reach.</param>
    /// <param name="thorough">Whether to sample twice as densely, and climb from every top to its very end.</param>
    public WorstCase Worst(Point k, bool thorough)
    {
        var lowest = Math.Clamp(reach.Depth(k) * service.Band.High, service.Band.Low, service.Band.High);
        var steps = (service.Element.IsSmooth ? 4 : 8) * (thorough ? 2 : 1);
        var cells = new Place(
            Math.Min(Math.Ceiling(steps * Math.Sqrt(Math.Log(service.Band.High / lowest))), steps),
            _scan.Extent.Y > 0 ? steps : 0,
            _scan.Extent.X > 0 ? steps : 0
        );
        var starts = new List<(Place At, double Rank)>();
        for (var i = 0; i <= cells.S; i++)
        {
            var slice = Cut(k, lowest, Share(i, cells.S));
            for (var j = 0; j <= cells.V; j++)
            {
                for (var l = 0; l <= cells.U; l++)
                {
                    var at = new Place(Share(i, cells.S), Share(j, cells.V), Share(l, cells.U));
                    starts.Add((at, Rank(See(slice, at))));
                }
            }
        }
        var best = starts.MaxBy(start => start.Rank);
        if (!thorough)
            return Climb(k, lowest, best.At, cells, 0.05);
        return starts
            .Where((start, index) => start.Rank >= SamplingLoss * best.Rank && IsTop(starts, index, cells))
            .OrderByDescending(start => start.Rank)
            .Take(6)
            .Select(start => Climb(k, lowest, start.At, cells, 1e-3))
            .MaxBy(Rank);
    }

    private static double Share(int index, double cells) => cells > 0 ? index / cells : 0;

    private static double Rank(WorstCase seen) =>
        (seen.Gain + 1e-30) * (1 - 1e-8 * (seen.Steering.Length + 0.01 * Math.Abs(seen.Frequency - 1)));

    private static bool IsTop(List<(Place At, double Rank)> samples, int index, Place cells)
    {
        var (at, rank) = samples[index];
        int row = (int)cells.U + 1,
            sheet = row * ((int)cells.V + 1);
        return Tops(at.U, cells.U, 1) && Tops(at.V, cells.V, row) && Tops(at.S, cells.S, sheet);

        bool Tops(double share, double count, int stride) =>
            count == 0 || ((share == 0 || samples[index - stride].Rank < rank) && (share == 1 || samples[index + stride].Rank <= rank));
    }

    /// <summary>Compass search, until its steps are this share of a cell.</summary>
    private WorstCase Climb(Point k, double lowest, Place at, Place cells, double finest)
    {
        var slice = Cut(k, lowest, at.S);
        var best = See(slice, at);
        for (var (step, turns) = (0.5, 0); step > finest && turns < 100; turns++)
        {
            var moved = false;
            foreach (var way in (ReadOnlySpan<double>)[step, -step])
            {
                moved |= Try(at with { U = Moved(at.U, way, cells.U) });
                moved |= Try(at with { V = Moved(at.V, way, cells.V) });
                moved |= Try(at with { S = Moved(at.S, way, cells.S) });
            }
            step /= moved ? 1 : 2;
        }
        return best;

        static double Moved(double share, double by, double count) => count > 0 ? Math.Clamp(share + by / count, 0, 1) : share;

        bool Try(Place next)
        {
            if (next == at)
                return false;
            var nextSlice = next.S == at.S ? slice : Cut(k, lowest, next.S);
            var seen = See(nextSlice, next);
            if (!(Rank(seen) > Rank(best)))
                return false;
            (at, slice, best) = (next, nextSlice, seen);
            return true;
        }
    }

    /// <summary>The room that the scan and the view leave in u is concave in v, so the v that leave any form an interval.</summary>
    private Slice Cut(Point k, double lowest, double share)
    {
        var frequency = share == 1 ? service.Band.High : lowest * Math.Pow(service.Band.High / lowest, share);
        var offset = service.Steer + k * (1 / frequency);
        var (scanned, viewed) = (_scan.Rows, _view.Rows);
        double low = Math.Clamp(viewed.Low - offset.Y, scanned.Low, scanned.High),
            high = Math.Clamp(viewed.High - offset.Y, scanned.Low, scanned.High);
        double Room(double v)
        {
            var (steerings, directions) = (_scan.Row(v), _view.Row(v + offset.Y));
            return Math.Min(steerings.Right - directions.Left + offset.X, directions.Right - steerings.Left - offset.X);
        }
        if (low == high || (Room(low) >= 0 && Room(high) >= 0))
            return new Slice(frequency, offset, low, high);
        var middle = Room((low + high) / 2) > 0 ? (low + high) / 2 : Scalars.Maximise(Room, low, high, 32).At;
        double End(double limit) => Room(limit) >= 0 ? limit : Scalars.Bisect(v => Room(v) >= 0, middle, limit, 24);
        return new Slice(frequency, offset, End(low), End(high));
    }

    private WorstCase See(Slice slice, Place at)
    {
        // Closer steps at both ends keep an even pace along a round edge.
        var v = double.Lerp(slice.Low, slice.High, at.V * at.V * (3 - 2 * at.V));
        var (scanned, viewed) = (_scan.Row(v), _view.Row(v + slice.Offset.Y));
        var u = double.Lerp(
            Math.Clamp(viewed.Left - slice.Offset.X, scanned.Left, scanned.Right),
            Math.Clamp(viewed.Right - slice.Offset.X, scanned.Left, scanned.Right),
            at.U
        );
        Point steering = service.Steer + new Point(u, v),
            direction = slice.Offset + new Point(u, v);
        if (service.Envelope is not null)
        {
            var seen = new Observation(Direction.FromSines(direction), new(Direction.FromSines(steering), slice.Frequency));
            return new WorstCase(service.FoldSidelobe(seen).Weight, slice.Frequency, steering, direction);
        }
        double Field(Point q) => service.Element.At(Direction.FromSines(q), slice.Frequency);
        return new WorstCase(Field(direction) / Math.Max(Field(steering), 1e-9), slice.Frequency, steering, direction);
    }

    /// <summary>A point of the box, each part from 0 to 1; or the number of cells along each side.</summary>
    private readonly record struct Place(double S, double V, double U);

    /// <summary>At one frequency: the direction seen from the scan's centre, and the range of the steering's v.</summary>
    private readonly record struct Slice(double Frequency, Point Offset, double Low, double High);
}
