using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace ClusterOpt.Algorithms.Numerics;

/// <summary>A vector register of floats or doubles, so that each kernel is written once for every instruction set.</summary>
internal interface ILanes<TSelf, T> where TSelf : struct, ILanes<TSelf, T>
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

    public static bool Use512 => Vector512.IsHardwareAccelerated;

    public static bool HasFusedMultiplyAdd =>
        System.Runtime.Intrinsics.X86.Fma.IsSupported || System.Runtime.Intrinsics.Arm.AdvSimd.IsSupported;

    /// <summary>Machines that agree on this compute the same bits.</summary>
    public static string InstructionSet =>
        $"{RuntimeInformation.ProcessArchitecture}-{(Use512 ? 512 : Vector<byte>.Count * 8)}{(HasFusedMultiplyAdd ? "-fma" : "")}"
            .ToLowerInvariant();

    public static int Pad(int count) => (count + Padding - 1) / Padding * Padding;

    public static T Largest<TLanes, T>(TLanes lanes) where TLanes : struct, ILanes<TLanes, T> where T : unmanaged, INumber<T>
    {
        Span<T> values = stackalloc T[Padding];
        lanes.Store(ref values[0], 0);
        var largest = values[0];
        for (var i = 1; i < TLanes.Count; i++)
            largest = T.Max(largest, values[i]);
        return largest;
    }
}

/// <summary>AVX-512.</summary>
internal readonly struct Lanes512<T>(Vector512<T> value) : ILanes<Lanes512<T>, T>
{
    private readonly Vector512<T> _value = value;

    public static int Count => Vector512<T>.Count;
    [MethodImpl(AggressiveInlining)] public static Lanes512<T> All(T value) => new(Vector512.Create(value));
    [MethodImpl(AggressiveInlining)] public static Lanes512<T> Load(in T source, int offset) => new(Vector512.LoadUnsafe(in source, (nuint)offset));
    [MethodImpl(AggressiveInlining)] public static Lanes512<T> operator +(Lanes512<T> a, Lanes512<T> b) => new(a._value + b._value);
    [MethodImpl(AggressiveInlining)] public static Lanes512<T> operator -(Lanes512<T> a, Lanes512<T> b) => new(a._value - b._value);
    [MethodImpl(AggressiveInlining)] public static Lanes512<T> operator *(Lanes512<T> a, Lanes512<T> b) => new(a._value * b._value);
    [MethodImpl(AggressiveInlining)] public static Lanes512<T> operator /(Lanes512<T> a, Lanes512<T> b) => new(a._value / b._value);
    [MethodImpl(AggressiveInlining)] public static Lanes512<T> Max(Lanes512<T> a, Lanes512<T> b) => new(Vector512.MaxNative(a._value, b._value));
    [MethodImpl(AggressiveInlining)] public static Lanes512<T> Min(Lanes512<T> a, Lanes512<T> b) => new(Vector512.MinNative(a._value, b._value));
    [MethodImpl(AggressiveInlining)] public static Lanes512<T> Sqrt(Lanes512<T> a) => new(Vector512.Sqrt(a._value));
    [MethodImpl(AggressiveInlining)] public static bool AnyGreater(Lanes512<T> a, Lanes512<T> b) => Vector512.GreaterThanAny(a._value, b._value);
    [MethodImpl(AggressiveInlining)] public void Store(ref T target, int offset) => _value.StoreUnsafe(ref target, (nuint)offset);
    [MethodImpl(AggressiveInlining)] public T Sum() => Vector512.Sum(_value);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512<T> MultiplyAdd(Lanes512<T> a, Lanes512<T> b, Lanes512<T> addend) => new(typeof(T) == typeof(float)
        ? Vector512.FusedMultiplyAdd(a._value.AsSingle(), b._value.AsSingle(), addend._value.AsSingle()).As<float, T>()
        : Vector512.FusedMultiplyAdd(a._value.AsDouble(), b._value.AsDouble(), addend._value.AsDouble()).As<double, T>());

    [MethodImpl(AggressiveInlining)]
    public static Lanes512<T> Round(Lanes512<T> a) => new(typeof(T) == typeof(float)
        ? Vector512.Round(a._value.AsSingle()).As<float, T>()
        : Vector512.Round(a._value.AsDouble()).As<double, T>());
}

/// <summary>The runtime's own vector, which it maps to AVX2 or NEON but never to AVX-512.</summary>
internal readonly struct NativeLanes<T>(Vector<T> value) : ILanes<NativeLanes<T>, T>
{
    private readonly Vector<T> _value = value;

    public static int Count => Vector<T>.Count;
    [MethodImpl(AggressiveInlining)] public static NativeLanes<T> All(T value) => new(new Vector<T>(value));
    [MethodImpl(AggressiveInlining)] public static NativeLanes<T> Load(in T source, int offset) => new(Vector.LoadUnsafe(in source, (nuint)offset));
    [MethodImpl(AggressiveInlining)] public static NativeLanes<T> operator +(NativeLanes<T> a, NativeLanes<T> b) => new(a._value + b._value);
    [MethodImpl(AggressiveInlining)] public static NativeLanes<T> operator -(NativeLanes<T> a, NativeLanes<T> b) => new(a._value - b._value);
    [MethodImpl(AggressiveInlining)] public static NativeLanes<T> operator *(NativeLanes<T> a, NativeLanes<T> b) => new(a._value * b._value);
    [MethodImpl(AggressiveInlining)] public static NativeLanes<T> operator /(NativeLanes<T> a, NativeLanes<T> b) => new(a._value / b._value);
    [MethodImpl(AggressiveInlining)] public static NativeLanes<T> Max(NativeLanes<T> a, NativeLanes<T> b) => new(Vector.MaxNative(a._value, b._value));
    [MethodImpl(AggressiveInlining)] public static NativeLanes<T> Min(NativeLanes<T> a, NativeLanes<T> b) => new(Vector.MinNative(a._value, b._value));
    [MethodImpl(AggressiveInlining)] public static NativeLanes<T> Sqrt(NativeLanes<T> a) => new(Vector.SquareRoot(a._value));
    [MethodImpl(AggressiveInlining)] public static bool AnyGreater(NativeLanes<T> a, NativeLanes<T> b) => Vector.GreaterThanAny(a._value, b._value);
    [MethodImpl(AggressiveInlining)] public void Store(ref T target, int offset) => _value.StoreUnsafe(ref target, (nuint)offset);
    [MethodImpl(AggressiveInlining)] public T Sum() => Vector.Sum(_value);

    [MethodImpl(AggressiveInlining)]
    public static NativeLanes<T> MultiplyAdd(NativeLanes<T> a, NativeLanes<T> b, NativeLanes<T> addend) => new(
        !Lanes.HasFusedMultiplyAdd ? a._value * b._value + addend._value
        : typeof(T) == typeof(float)
            ? Vector.FusedMultiplyAdd(a._value.As<T, float>(), b._value.As<T, float>(), addend._value.As<T, float>()).As<float, T>()
            : Vector.FusedMultiplyAdd(a._value.As<T, double>(), b._value.As<T, double>(), addend._value.As<T, double>()).As<double, T>());

    [MethodImpl(AggressiveInlining)]
    public static NativeLanes<T> Round(NativeLanes<T> a) => new(typeof(T) == typeof(float)
        ? Vector.Round(a._value.As<T, float>()).As<float, T>()
        : Vector.Round(a._value.As<T, double>()).As<double, T>());
}
