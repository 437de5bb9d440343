namespace ClusterOpt.Tests.Support;

/// <summary>The highest value of a function over a box, by random draws and random climbs. It can only fall short.</summary>
internal static class BruteForce
{
    public static double Highest(Func<double[], double> value, params (double From, double To)[] box)
    {
        var random = new RandomStream(1);
        double[] Inside(IEnumerable<double> shares) => [.. shares.Select(share => Math.Clamp(share, 0, 1))];
        double At(double[] shares) => value([.. shares.Zip(box, (share, side) => double.Lerp(side.From, side.To, share))]);
        double Climb(double[] from)
        {
            var (best, step) = (At(from), 0.02);
            for (var turn = 0; turn < 1200; turn++)
            {
                var next = Inside(from.Select(share => share + step * random.Normal() * random.Below(2)));
                var reached = At(next);
                (from, best, step) = reached > best ? (next, reached, 1.5 * step) : (from, best, Math.Max(0.97 * step, 1e-5));
            }
            return best;
        }
        var draws = Enumerable.Range(0, 40_000).Select(_ => Inside(box.Select(_ => random.Uniform(-0.15, 1.15))));
        return draws.OrderByDescending(At).Take(60).ToArray().Max(Climb);
    }
}
