namespace ClusterOpt.Algorithms.Synthesis;

/// <summary>
/// Lines 8 to 14 of Algorithm 1 in Yang et al.: Gauss-Newton steps in x and in y with the weights held, then new weights.
/// The steps are additive, and any move that breaks the true spacing is undone.
/// </summary>
internal sealed record OffGridRefinement(int Iterations, double LearningRate)
{
    /// <summary>Whether moves are first held by the paper's clamps, which keep growing layouts orderly.</summary>
    public bool KeepsLanes { get; init; }

    public Match Refine(SynthesisJob job, Point[] positions)
    {
        var (layout, trail) = Move(job, positions);
        return job.Measure(layout) with { Refinements = trail };
    }

    /// <summary>The best layout on the way, and the NMSE of the fit at each step.</summary>
    public (Layout Layout, double[] Trail) Move(SynthesisJob job, Point[] positions)
    {
        var (count, fit) = (positions.Length, new PatternFit(job, positions.Length));
        var x = fit.Pack(Layout.Uniform(positions));
        var (normal, gradient, block) = (new Dense<double>(x.Length, x.Length), new double[x.Length], new Dense<double>(count, count));
        var best = (Cost: fit.Settle(x), Layout: fit.Unpack(x));
        List<double> trail = [best.Cost];
        for (var iteration = 0; iteration < Iterations; iteration++)
        {
            Cancellation.Check();
            var before = fit.Unpack(x).Positions;
            fit.Linearise(x, normal, gradient);
            for (var first = fit.LinearCount; first < x.Length; first += count)
            {
                for (var i = 0; i < count; i++)
                {
                    normal.Row(first + i).Slice(first, count).CopyTo(block.Row(i));
                    block[i, i] = block[i, i] * (1 + 1e-10) + 1e-20;
                }
                if (!Cholesky.Factor(block))
                    continue;
                Cholesky.Solve(block, gradient.AsSpan(first, count));
                Vectors.AddScaled(x.AsSpan(first, count), -LearningRate, gradient.AsSpan(first));
            }
            var after = Array.ConvertAll(fit.Unpack(x).Positions, job.Spacing.Aperture.Nearest);
            after = UndoClashes(job.Spacing, before, KeepsLanes ? InLanes(job.Spacing.Minimum, before, after) : after);
            x = fit.Pack(Layout.Uniform(after));
            trail.Add(fit.Settle(x));
            if (trail[^1] < best.Cost)
                best = (trail[^1], fit.Unpack(x));
        }
        return (best.Layout, [.. trail.Where(double.IsFinite).Select(nmse => Math.Max(nmse, 0))]);
    }

    /// <summary>Eqs. 12 and 13, bounds swapped back: an element may use half of its slack to each neighbour in its lane.</summary>
    private static Point[] InLanes(double spacing, Point[] before, Point[] after)
    {
        double Clamp(Point[] from, int k, double to, Func<Point, double> along, Func<Point, double> across)
        {
            var (own, behind, ahead) = (along(from[k]), double.PositiveInfinity, double.PositiveInfinity);
            foreach (var other in from)
            {
                if (Math.Abs(across(other) - across(from[k])) < spacing && along(other) - own is var gap and not 0)
                    (behind, ahead) = gap < 0 ? (Math.Min(behind, -gap), ahead) : (behind, Math.Min(ahead, gap));
            }
            return Math.Clamp(to, own - Math.Max(behind - spacing, 0) / 2, own + Math.Max(ahead - spacing, 0) / 2);
        }
        Point[] alongX = [.. before.Select((point, k) => point with { X = Clamp(before, k, after[k].X, p => p.X, p => p.Y) })];
        return [.. alongX.Select((point, k) => point with { Y = Clamp(alongX, k, after[k].Y, p => p.Y, p => p.X) })];
    }

    private static Point[] UndoClashes(Spacing spacing, Point[] before, Point[] after)
    {
        List<int> Clashing() =>
            [.. Enumerable.Range(0, after.Length).Where(k => after[k] != before[k] && !spacing.Admits(after, after[k], k))];
        while (Clashing() is [_, ..] clashing)
            clashing.ForEach(k => after[k] = before[k]);
        return after;
    }
}
