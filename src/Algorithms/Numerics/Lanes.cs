using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace ClusterOpt.Algorithms.Numerics;

/// <summary>A vector register of floats or doubles, so that each kernel is written once for every instruction set.</summary>
internal interface ILanes<TSelf, T>
    where TSelf : struct, ILanes<TSelf, T>
{
    static abstract int Count { get; }
    static abstract TSelf All(T value);
    static abstract TSelf Load(in T source, int offset);

    static abstract TSelf operator +(TSelf a, TSelf b);

    static abstract TSelf operator -(TSelf a, TSelf b);

    static abstract TSelf operator *(TSelf a, TSelf b);

    static abstract TSelf operator /(TSelf a, TSelf b);

    static abstract TSelf MultiplyAdd(TSelf a, TSelf b, TSelf addend);
    static abstract TSelf Max(TSelf a, TSelf b);
    static abstract TSelf Min(TSelf a, TSelf b);
    static abstract TSelf Round(TSelf a);
    static abstract TSelf Sqrt(TSelf a);
    static abstract bool AnyGreater(TSelf a, TSelf b);
    void Store(ref T target, int offset);
    T Sum();
}

internal static class Lanes
{
    /// <summary>Rows are padded to this many values, which fills whole registers of every width.</summary>
    public const int Padding = 16;

    /// <summary>Asked once, so that code which was compiled ahead of time chooses as the rest does.</summary>
    public static bool Use512 { get; } = Vector512.IsHardwareAccelerated;

    public static bool HasFusedMultiplyAdd =>
        System.Runtime.Intrinsics.X86.Fma.IsSupported || System.Runtime.Intrinsics.Arm.AdvSimd.IsSupported;

    /// <summary>The kernels give the same bits on machines that agree on this.</summary>
    public static string InstructionSet =>
        RuntimeInformation.ProcessArchitecture.ToString().ToLowerInvariant()
        + $"-{(Use512 ? 512 : Vector<byte>.Count * 8)}{(HasFusedMultiplyAdd ? "-fma" : "")}";

    public static int Pad(int count) => (count + Padding - 1) / Padding * Padding;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static T Largest<TLanes, T>(TLanes lanes)
        where TLanes : struct, ILanes<TLanes, T>
        where T : unmanaged, INumber<T>
    {
        Span<T> values = stackalloc T[Padding];
        lanes.Store(ref values[0], 0);
        var largest = Vector128.Create<T>(values);
        for (var i = Vector128<T>.Count; i < TLanes.Count; i += Vector128<T>.Count)
            largest = Vector128.Max(largest, Vector128.LoadUnsafe(in values[i]));
        var result = largest[0];
        for (var i = 1; i < Vector128<T>.Count; i++)
            result = T.Max(result, largest[i]);
        return result;
    }
}
