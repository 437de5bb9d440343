namespace ClusterOpt.Algorithms.Numerics;

/// <summary>SplitMix64. The project owns its generator because <see cref="Random"/> may change between runtimes.</summary>
internal sealed class RandomStream(ulong state)
{
    private const ulong Golden = 0x9E3779B97F4A7C15;
    private ulong _state = state;

    public static RandomStream For(long seed, int stage, int index) =>
        new(Mix(Mix(Mix((ulong)seed + Golden) + (ulong)stage + Golden) + (ulong)index + Golden));

    public static ulong Mix(ulong value)
    {
        value = (value ^ (value >> 30)) * 0xBF58476D1CE4E5B9;
        value = (value ^ (value >> 27)) * 0x94D049BB133111EB;
        return value ^ (value >> 31);
    }

    public ulong NextBits() => Mix(_state += Golden);

    /// <summary>Uniform on [0, 1).</summary>
    public double Uniform() => (NextBits() >> 11) * (1.0 / (1UL << 53));

    public double Uniform(double low, double high) => low + (high - low) * Uniform();

    public int Below(int count) => (int)Math.BigMul(NextBits(), (ulong)count, out _);

    public double Normal() => Math.Sqrt(2) * ComplexNormal().Real;

    /// <summary>Circular Gaussian of unit power.</summary>
    public Complex ComplexNormal() => Math.Sqrt(-Math.Log(1 - Uniform())) * Phasors.Of(Uniform());

    public T Pick<T>(IReadOnlyList<T> choices) => choices[Below(choices.Count)];

    public int[] Permutation(int count)
    {
        var order = new int[count];
        for (var i = 0; i < count; i++)
        {
            var j = Below(i + 1);
            order[i] = order[j];
            order[j] = i;
        }
        return order;
    }
}
