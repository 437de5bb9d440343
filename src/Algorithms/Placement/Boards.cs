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

    /// <summary>Board by board, each from the centre outwards. Boards are wedges.</summary>
    public static Layout InOrder(Layout layout, Symmetry symmetry)
    {
        var (folds, wedge) = (symmetry.Folds, Math.Tau / symmetry.Folds);
        Point[] offsets = [.. layout.Positions.Select(position => position - symmetry.Centre)];
        var cut = Cut(offsets, wedge);
        int[] firsts = [.. Enumerable.Range(0, layout.Count).Where(n => Angle(offsets[n], cut) < wedge).OrderBy(n => offsets[n].Length)];
        int[] order = [.. Enumerable.Range(0, folds).SelectMany(board => firsts.Select(n => n - n % folds + (n + board) % folds))];
        return new([.. order.Select(n => layout.Positions[n])], [.. order.Select(n => layout.Weights[n])]);
    }

    /// <summary>Each board's wedge, out to half the least spacing past its last element. Null unless a plane has boards.</summary>
    public static Point[][]? Outlines(PlacementJob job, Layout layout)
    {
        if (job.Imposed is not { } symmetry || job.Aperture.IsLine)
            return null;
        var wedge = Math.Tau / symmetry.Folds;
        Point[] offsets = [.. layout.Positions.Select(position => position - symmetry.Centre)];
        var (cut, radius) = (Cut(offsets, wedge), offsets.Max(offset => offset.Length) + job.MinSpacing / 2);
        var arc = Scalars.Spaced(cut, cut + wedge, 2 + 180 / symmetry.Folds).Select(angle => symmetry.Centre + Point.Polar(radius, angle));
        Point[][] orbits = [.. arc.Prepend(symmetry.Centre).Select(corner => symmetry.Orbit(corner).ToArray())];
        return [.. Enumerable.Range(0, symmetry.Folds).Select(board => Array.ConvertAll(orbits, orbit => orbit[board]))];
    }

    /// <summary>The angle at which the first wedge begins: the one that leaves the elements most room.</summary>
    private static double Cut(Point[] offsets, double wedge)
    {
        double Room(Point offset, double cut) =>
            offset.Length * Math.Sin(Math.Min(Math.Abs(Math.IEEERemainder(Angle(offset, cut), wedge)), 1));
        return Scalars.Spaced(0, wedge, 360).MaxBy(cut => offsets.Min(offset => Room(offset, cut)));
    }

    private static double Angle(Point offset, double from) => ((Math.Atan2(offset.Y, offset.X) - from) % Math.Tau + Math.Tau) % Math.Tau;
}
