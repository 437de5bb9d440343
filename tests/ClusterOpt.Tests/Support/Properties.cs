using CsCheck;

namespace ClusterOpt.Tests.Support;

internal static class Properties
{
    /// <summary>CsCheck seeds only its first case, so each case gets a fixed generator of its own.</summary>
    public static void Holds<T>(this Gen<T> values, int cases, Action<T> property)
    {
        for (uint i = 1; i <= cases; i++)
            values.Sample(property, seed: new PCG(i, RandomStream.Mix(i)).ToString(), iter: 1, threads: 1);
    }

    public static void ForRandom(int cases, Action<RandomStream> property) =>
        Gen.ULong.Holds(cases, seed => property(new RandomStream(seed)));
}
