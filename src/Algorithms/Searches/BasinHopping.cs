namespace ClusterOpt.Algorithms.Searches;

/// <summary>A Metropolis walk over local minima, after Wales and Doye. Each hop disturbs a design and descends again.</summary>
internal static class BasinHopping
{
    /// <summary>The lowest minimum that the walk meets.</summary>
    /// <param name="start">A local minimum.</param>
    /// <param name="cost">Lower is better.</param>
    /// <param name="hop">
    /// Takes the current minimum and the rise in cost that would still be accepted. It may give up early, and return null.
    /// </param>
    /// <param name="temperatures">The mean accepted rise, for each hop in turn. The walk ends with them.</param>
    /// <param name="random">Draws the accepted rises.</param>
    public static T Walk<T>(T start, Func<T, double> cost, Func<T, double, T?> hop, IEnumerable<double> temperatures, RandomStream random)
        where T : class
    {
        var current = start;
        var best = start;
        foreach (var temperature in temperatures)
        {
            Cancellation.Check();
            var allowance = temperature > 0 ? -temperature * Math.Log(1 - random.Uniform()) : 0;
            if (hop(current, allowance) is { } next && cost(next) < cost(current) + allowance)
                current = next;
            if (cost(current) < cost(best))
                best = current;
        }
        return best;
    }

    /// <summary>One temperature, for as long as there is work left to spend.</summary>
    public static IEnumerable<double> Steady(double temperature, Func<bool> hasWorkLeft)
    {
        while (hasWorkLeft())
            yield return temperature;
    }
}
