using System.Runtime.CompilerServices;

namespace ClusterOpt.Algorithms.Numerics;

/// <summary>The kernel of a p-norm over a pattern's samples, for p = 2, 4, 8, ….</summary>
internal static class PNorm
{
    /// <summary>Samples whose share of the norm is smaller than this are raised to it, which keeps denormals away.</summary>
    private const double NegligibleShare = 1e-12;

    /// <summary>The powers, relative to the peak, below which samples are negligible.</summary>
    public static double Floor(int power) => Math.Pow(NegligibleShare, 2.0 / power);

    /// <summary>
    /// Replaces every field F by its adjoint, the norm's slope in that field, F·(|F|²/peak)^(p/2 − 1), and returns Σ(|F|²/peak)^(p/2).
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double ToAdjoints<TLanes, T>(FieldRows<T> fields, double peak, int power, double floor)
        where TLanes : struct, ILanes<TLanes, T>
        where T : unmanaged, INumber<T>
    {
        var squarings = BitOperations.Log2((uint)power) - 1;
        TLanes sum = default,
            scale = TLanes.All(T.CreateTruncating(1 / peak)),
            least = TLanes.All(T.CreateTruncating(floor));
        for (var row = 0; row < fields.Rows; row++)
        {
            ref T re = ref fields.Re(row),
                im = ref fields.Im(row);
            for (var j = 0; j < fields.Columns; j += TLanes.Count)
            {
                TLanes a = TLanes.Load(in re, j),
                    b = TLanes.Load(in im, j);
                var factor = Raise<TLanes, T>(TLanes.Max(TLanes.MultiplyAdd(a, a, b * b) * scale, least), squarings, ref sum);
                (a * factor).Store(ref re, j);
                (b * factor).Store(ref im, j);
            }
        }
        return double.CreateTruncating(sum.Sum());
    }

    /// <summary>Squares a share so many times and adds it to the sum. Returns that power over the share.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLanes Raise<TLanes, T>(TLanes share, int squarings, ref TLanes sum)
        where TLanes : struct, ILanes<TLanes, T>
        where T : unmanaged, INumber<T>
    {
        var factor = TLanes.All(T.One);
        for (var s = 0; s < squarings; s++)
        {
            factor *= share;
            share *= share;
        }
        sum += share;
        return factor;
    }
}
