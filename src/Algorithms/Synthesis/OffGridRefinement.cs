namespace ClusterOpt.Algorithms.Synthesis;

/// <summary>
/// Lines 8 to 14 of Algorithm 1 in Yang et al.: Gauss-Newton steps in x and in y with the weights held, then new weights.
/// The steps are additive, and any move that breaks the true spacing is undone, in place of the paper's clamps.
/// </summary>
internal sealed record OffGridRefinement(int Iterations, double LearningRate)
{
    public Match Refine(SynthesisJob job, Point[] positions)
    {
        var (count, fit) = (positions.Length, new PatternFit(job, positions.Length));
        var x = fit.Pack(Layout.Uniform(positions));
        var (normal, gradient, block) = (new Dense<double>(x.Length, x.Length), new double[x.Length], new Dense<double>(count, count));
        var best = (Cost: fit.Settle(x), Layout: fit.Unpack(x));
        for (var iteration = 0; iteration < Iterations; iteration++)
        {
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
            x = fit.Pack(
                Layout.Uniform(UndoClashes(job.Spacing, before, Array.ConvertAll(fit.Unpack(x).Positions, job.Spacing.Aperture.Nearest)))
            );
            if (fit.Settle(x) is var cost && cost < best.Cost)
                best = (cost, fit.Unpack(x));
        }
        return job.Measure(best.Layout);
    }

    private static Point[] UndoClashes(Spacing spacing, Point[] before, Point[] after)
    {
        while (
            Enumerable.Range(0, after.Length).Where(k => after[k] != before[k] && !spacing.Admits(after, after[k], k)).ToList()
                is [_, ..] clashing
        )
            clashing.ForEach(k => after[k] = before[k]);
        return after;
    }
}
