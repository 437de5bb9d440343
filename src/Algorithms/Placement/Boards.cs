using ClusterOpt.Algorithms.Searches.Minimax;

namespace ClusterOpt.Algorithms.Placement;

/// <summary>What a placement of identical boards adds: its checks, its repair, and the order of its elements.</summary>
internal static class Boards
{
    public static void Check(PlacementJob job)
    {
        var (folds, count) = (job.Symmetry, job.Elements);
        void Require(bool holds, string message) => InvalidJobException.Unless(folds == 1 || holds, "symmetry", message);
        InvalidJobException.Within(folds, 1, PlacementJob.MostElements, "symmetry");
        var fewer = count / folds * folds;
        Require(
            count % folds == 0,
            $"{count} elements do not make {folds} equal boards; give elements as {(fewer > 0 ? $"{fewer} or " : "")}{fewer + folds}"
        );
        Require(!job.Aperture.IsLine || folds == 2, "a line turns onto itself only by half a turn; give 2, or remove this key");
        Require(
            job is { Fixed.Count: 0, Start: null, Projections: null },
            "needs the minimax method, and neither fixed nor start; remove one of them"
        );
        Require(
            folds == 2 || (job.Service.Coupling is null && job.Service.Element.IsSmooth),
            "would turn each board's elements with it, and the model of this element and its coupling has them all face one way; "
                + "give 2, or a cosine element"
        );
    }

    /// <summary>The nearest symmetric positions that keep the spacing, or null if none are found.</summary>
    public static Point[]? Repair(Spacing spacing, Symmetry symmetry, Point[] points)
    {
        const int Passes = 3;
        var (penalty, folds) = (new SpacingPenalty(spacing, points.Length), symmetry.Folds);
        double Crowding(double[] x, double[] gradient, double margin)
        {
            var slopes = new double[3 * points.Length];
            var cost = penalty.Add(x, slopes, 1, margin);
            symmetry.Restrict(slopes, points.Length);
            Array.Copy(slopes, gradient, gradient.Length);
            return cost;
        }

        // Each member of an orbit in turn is brought inside, and takes the others along.
        Point Inside(Point point) =>
            Enumerable.Range(0, Passes * folds).Aggregate(point, (at, _) => symmetry.Orbit(spacing.Aperture.Nearest(at)).ElementAt(1));
        Point[] AllInside(Point[] all) => [.. all.Chunk(folds).SelectMany(orbit => symmetry.Orbit(Inside(orbit[0])))];
        return Spacing.Relax(AllInside(points), Crowding, AllInside, spacing.Holds, 1e-4 * spacing.Minimum);
    }

    /// <summary>Board by board, each from the centre outwards. Boards are wedges, which part where the elements leave most room.</summary>
    public static Layout InOrder(Layout layout, Symmetry symmetry)
    {
        var (folds, wedge) = (symmetry.Folds, Math.Tau / symmetry.Folds);
        Point[] offsets = [.. layout.Positions.Select(position => position - symmetry.Centre)];
        double Angle(int n, double from) => ((Math.Atan2(offsets[n].Y, offsets[n].X) - from) % Math.Tau + Math.Tau) % Math.Tau;
        double Room(double cut) =>
            offsets.Select((offset, n) => offset.Length * Math.Sin(Math.Min(Math.Abs(Math.IEEERemainder(Angle(n, cut), wedge)), 1))).Min();
        var cut = Scalars.Spaced(0, wedge, 360).MaxBy(Room);
        int[] firsts = [.. Enumerable.Range(0, layout.Count).Where(n => Angle(n, cut) < wedge).OrderBy(n => offsets[n].Length)];
        int[] order = [.. Enumerable.Range(0, folds).SelectMany(board => firsts.Select(n => n - n % folds + (n + board) % folds))];
        return new([.. order.Select(n => layout.Positions[n])], [.. order.Select(n => layout.Weights[n])]);
    }
}
