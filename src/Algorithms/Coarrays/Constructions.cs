namespace ClusterOpt.Algorithms.Coarrays;

/// <summary>Hole-free lines in closed form, and their repair around fixed and forbidden sites.</summary>
internal static class Constructions
{
    /// <summary>Of each number of elements, so many of the longest are tried.</summary>
    private const int TriedOfASize = 3;

    /// <summary>The longest that fits the job, which may have elements to spare.</summary>
    public static int[]? Longest(CoarrayJob job)
    {
        var filled = Enumerable.Range(2, job.Elements - 1).Select(count => new Gaps(new Run(count - 1, 1)));
        var lengths = job.Lengths().ToHashSet();
        return (job.Coarray == CoarrayType.Sum ? ForSums(job.Elements) : Wichmann(job.Elements))
            .Concat(filled)
            .Where(gaps => lengths.Contains(gaps.Length))
            .GroupBy(gaps => gaps.Elements)
            .SelectMany(size => size.OrderByDescending(gaps => gaps.Length).Take(TriedOfASize))
            .OrderByDescending(gaps => gaps.Length)
            .SelectMany(gaps => (int[][])[gaps.Sites(), [.. gaps.Sites().Select(site => gaps.Length - site)]])
            .Select(sites => Repaired(job, sites))
            .FirstOrDefault(sites => sites is not null);
    }

    /// <summary>Wichmann's rulers, of 4r + s + 3 elements.</summary>
    private static IEnumerable<Gaps> Wichmann(int most) =>
        from r in Enumerable.Range(0, (most + 1) / 4)
        from s in Enumerable.Range(0, most - 4 * r - 2)
        select new Gaps(new(r, 1), new(1, r + 1), new(r, 2 * r + 1), new(s, 4 * r + 3), new(r + 1, 2 * r + 2), new(r, 1));

    /// <summary>Concatenated nested arrays of 2a + b elements, and Kløve's, which put c combs of a + 1 between two of those.</summary>
    private static IEnumerable<Gaps> ForSums(int most)
    {
        for (var a = 1; 2 * a < most; a++)
        {
            for (var b = 1; 2 * a + b <= most; b++)
            {
                Run[] nested = [new(a, 1), new(b - 1, a + 1), new(a, 1)];
                var end = new Gaps(nested);
                yield return end;
                var bridge = new Run(1, end.Length + 1);
                Run[] combs = [];
                for (var count = 2 * end.Elements; count <= most; count += a + 1)
                {
                    yield return new([.. nested, .. combs, bridge, .. nested]);
                    combs = [.. combs, bridge, new(a, a)];
                }
            }
        }
    }

    /// <summary>Fills the outermost hole, which has the fewest cures, by the site that fills most. Null if the elements run out.</summary>
    private static int[]? Repaired(CoarrayJob job, int[] line)
    {
        const int MostCompared = 32;
        var (length, isSum, forbidden) = (line.Max(), job.Coarray == CoarrayType.Sum, job.Forbidden.ToHashSet());
        var (sites, isFilled) = (new List<int>(), new bool[isSum ? 2 * length + 1 : length + 1]);
        int Lag(int a, int b) => isSum ? a + b : Math.Abs(a - b);
        void Add(int site)
        {
            Cancellation.Check();
            sites.Add(site);
            foreach (var other in sites)
                isFilled[Lag(site, other)] = true;
        }
        foreach (var site in line.Except(forbidden).Union(job.Fixed))
            Add(site);
        for (var step = 0; step < isFilled.Length && sites.Count <= job.Elements; step++)
        {
            var hole = isSum && step % 2 == 1 ? step / 2 : isFilled.Length - 1 - (isSum ? step / 2 : step);
            if (isFilled[hole])
                continue;
            var cures = sites
                .SelectMany(site => isSum ? [hole - site] : (int[])[site - hole, site + hole])
                .Where(site => site > 0 && site < length && !forbidden.Contains(site))
                .Take(MostCompared)
                .ToArray();
            if (cures.Length == 0)
                return null;
            Add(cures.MaxBy(cure => sites.Count(site => !isFilled[Lag(cure, site)])));
        }
        return sites.Count <= job.Elements ? [.. sites] : null;
    }

    private readonly record struct Run(int Count, int Gap);

    /// <summary>A line as runs of equal gaps.</summary>
    private sealed class Gaps(params Run[] runs)
    {
        public int Elements { get; } = 1 + runs.Sum(run => run.Count);
        public int Length { get; } = runs.Sum(run => run.Count * run.Gap);

        public int[] Sites()
        {
            var site = 0;
            return [0, .. runs.SelectMany(run => Enumerable.Repeat(run.Gap, run.Count)).Select(gap => site += gap)];
        }
    }
}
