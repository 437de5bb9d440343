namespace ClusterOpt.Algorithms.Measurements;

/// <summary>
/// Compass search to the top of a lobe. A move of the steering or the frequency takes the direction along, so that it stays on its
/// lobe, and a move that leaves the sidelobe region ends on its edge.
/// </summary>
/// <param name="specification">What counts.</param>
/// <param name="isCurved">Whether lobes move over the sphere, and not in sine space.</param>
/// <param name="density">The samples to a radian, which set the first step in direction.</param>
/// <param name="steeringStep">The first step in steering, in radians.</param>
/// <param name="frequencyStep">The first step in frequency.</param>
/// <param name="finest">The share of those steps at which a climb ends.</param>
internal sealed class LobeClimb(
    Specification specification,
    bool isCurved,
    Point density,
    double steeringStep,
    double frequencyStep,
    double finest
)
{
    private const int MostTurns = 150;

    /// <summary>The compass turns by this many radians each time, so that it can follow a ridge or an edge in any direction.</summary>
    private const double Twist = 0.6;

    /// <summary>A level changes more slowly with the case, so those steps may end this many times as coarse.</summary>
    private const double CaseCoarseness = 5;

    /// <summary>The first step in nearness, as a share of the greatest.</summary>
    private const double RangeStep = 0.2;

    public Top From(DrivenArray array, Observation start, double firstTwist = 0)
    {
        var pattern = array.In(start.Case);
        var best = new Top(start, specification.Excess(pattern, start.Direction));
        var step = 0.5;
        var caseStep = specification.HasOneCase ? 0 : 0.5;
        for (var turn = 0; turn < MostTurns && (step > finest || caseStep > CaseCoarseness * finest); turn++)
        {
            Cancellation.Check();
            if (step > finest)
                step = Directions(best.At, step, firstTwist + Twist * turn).Any(direction => Try(pattern, direction))
                    ? Math.Min(1.5 * step, 4)
                    : step / 2;

            // The case moves only once the direction is near its top.
            if (step > 0.15 || caseStep <= CaseCoarseness * finest)
                continue;
            var now = best.At;
            var hasMoved = Cases(now.Case, caseStep, firstTwist + Twist * turn).Any(next => Try(array.In(next), Carried(now, next)));
            step = hasMoved ? Math.Max(step, caseStep / 4) : step;
            caseStep = hasMoved ? Math.Min(1.5 * caseStep, 1) : caseStep / 2;
        }
        return best;

        // A move that meets a corner of the envelope is also tried on that corner's circle, where the level has a ridge.
        bool Try(CasePattern inCase, Direction near) =>
            TryAt(inCase, near) || (OnCorner(best.At, new(near, inCase.Case)) is { } cornered && TryAt(inCase, cornered));

        bool TryAt(CasePattern inCase, Direction near)
        {
            if (specification.Sidelobe(new(near, inCase.Case)) is not { } direction)
                return false;
            var level = specification.Excess(inCase, direction);
            if (!(level > best.Power * (1 + 1e-7)))
                return false;
            (best, pattern) = (new(new(direction, inCase.Case), level), inCase);
            return true;
        }
    }

    /// <summary>A near lobe is a long ridge across steering and range, on which one climb stops a little short.</summary>
    public Top Again(DrivenArray array, Top top)
    {
        const int MostClimbs = 8;
        for (var climb = 0; climb < MostClimbs; climb++)
            top = From(array, top.At, firstTwist: 0.37 * climb);
        return top;
    }

    private static IEnumerable<Direction> Around(Direction centre, Point steps, double angle, bool isCut)
    {
        var (across, upwards) = isCut ? (new Direction(centre.W, 0, -centre.U), default) : centre.Tangents();
        for (var quarter = 0; quarter < 4; quarter += isCut ? 2 : 1)
        {
            var way = Point.Polar(1, (isCut ? 0 : angle) + quarter * Math.PI / 2);
            yield return (centre + across * (way.X * steps.X) + upwards * (way.Y * steps.Y)).Unit();
        }
    }

    private Direction? OnCorner(Observation from, Observation to) =>
        specification.Envelope?.CornerBetween(from.Direction.AngleTo(from.Case.Steering), to.Direction.AngleTo(to.Case.Steering))
            is { } angle
            ? new Mainlobe(SidelobeRegion.Disc(angle), IsAngular: true).Edge(to)
            : null;

    private IEnumerable<Direction> Directions(Observation now, double step, double twist) =>
        Around(now.Direction, new Point(1 / density.X, 1 / density.Y) * (step / now.Case.Frequency), twist, specification.IsCut);

    private IEnumerable<Case> Cases(Case now, double step, double twist)
    {
        var (scan, band) = (specification.Service.Scan.SeenBy(specification.IsLine), specification.Service.Band);
        var steerings = scan.IsPoint ? [] : Around(now.Steering, new Point(step, step) * steeringStep, twist, scan.Elevation == 0);
        double[] frequencies = [now.Frequency + step * frequencyStep, now.Frequency - step * frequencyStep];
        return steerings
            .Select(steering => now with { Steering = scan.Nearest(steering) })
            .Concat(frequencies.Select(frequency => now with { Frequency = Math.Clamp(frequency, band.Low, band.High) }))
            .Concat(Ranges(now, step))
            .Where(next =>
                next.Frequency != now.Frequency || next.Nearness != now.Nearness || (next.Steering - now.Steering).Length > 1e-9
            );
    }

    private IEnumerable<Case> Ranges(Case now, double step) =>
        specification.Service.Range is { } range
            ? new[] { step, -step }.Select(by => now with { Nearness = range.Clamp(now.Nearness + by * RangeStep / range.Near) })
            : [];

    /// <summary>The direction that has the same offset k in another case.</summary>
    private Direction Carried(Observation now, Case to)
    {
        var moved = to.Steering + now.Offset * (1 / to.Frequency);
        if (isCurved)
            return moved.Length > 1e-6 ? moved.Unit() : now.Direction;
        var front = Direction.FromSines(moved.Sines).Unit();
        return front with { W = now.Direction.W < 0 ? -front.W : front.W };
    }
}
