using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace ClusterOpt.Algorithms.Numerics;

/// <summary>The runtime's own vector, which it maps to AVX2 or NEON but never to AVX-512.</summary>
internal readonly struct NativeLanes<T>(Vector<T> value) : ILanes<NativeLanes<T>, T>
{
    private readonly Vector<T> _value = value;

    public static int Count => Vector<T>.Count;

    [MethodImpl(AggressiveInlining)]
    public static NativeLanes<T> All(T value) => new(new Vector<T>(value));

    [MethodImpl(AggressiveInlining)]
    public static NativeLanes<T> Load(in T source, int offset) => new(Vector.LoadUnsafe(in source, (nuint)offset));

    [MethodImpl(AggressiveInlining)]
    public static NativeLanes<T> operator +(NativeLanes<T> a, NativeLanes<T> b) => new(a._value + b._value);

    [MethodImpl(AggressiveInlining)]
    public static NativeLanes<T> operator -(NativeLanes<T> a, NativeLanes<T> b) => new(a._value - b._value);

    [MethodImpl(AggressiveInlining)]
    public static NativeLanes<T> operator *(NativeLanes<T> a, NativeLanes<T> b) => new(a._value * b._value);

    [MethodImpl(AggressiveInlining)]
    public static NativeLanes<T> operator /(NativeLanes<T> a, NativeLanes<T> b) => new(a._value / b._value);

    [MethodImpl(AggressiveInlining)]
    public static NativeLanes<T> Max(NativeLanes<T> a, NativeLanes<T> b) => new(Vector.MaxNative(a._value, b._value));

    [MethodImpl(AggressiveInlining)]
    public static NativeLanes<T> Min(NativeLanes<T> a, NativeLanes<T> b) => new(Vector.MinNative(a._value, b._value));

    [MethodImpl(AggressiveInlining)]
    public static NativeLanes<T> Sqrt(NativeLanes<T> a) => new(Vector.SquareRoot(a._value));

    [MethodImpl(AggressiveInlining)]
    public static bool AnyGreater(NativeLanes<T> a, NativeLanes<T> b) => Vector.GreaterThanAny(a._value, b._value);

    [MethodImpl(AggressiveInlining)]
    public void Store(ref T target, int offset) => _value.StoreUnsafe(ref target, (nuint)offset);

    [MethodImpl(AggressiveInlining)]
    public T Sum() => Vector.Sum(_value);

    [MethodImpl(AggressiveInlining)]
    public static NativeLanes<T> MultiplyAdd(NativeLanes<T> a, NativeLanes<T> b, NativeLanes<T> addend) =>
        new(
            !Lanes.HasFusedMultiplyAdd ? a._value * b._value + addend._value
            : typeof(T) == typeof(float)
                ? Vector.FusedMultiplyAdd(a._value.As<T, float>(), b._value.As<T, float>(), addend._value.As<T, float>()).As<float, T>()
            : Vector.FusedMultiplyAdd(a._value.As<T, double>(), b._value.As<T, double>(), addend._value.As<T, double>()).As<double, T>()
        );

    [MethodImpl(AggressiveInlining)]
    public static NativeLanes<T> Round(NativeLanes<T> a) =>
        new(
            typeof(T) == typeof(float)
                ? Vector.Round(a._value.As<T, float>()).As<float, T>()
                : Vector.Round(a._value.As<T, double>()).As<double, T>()
        );
}
