using System.Runtime.CompilerServices;

namespace ClusterOpt.Algorithms.Responses;

/// <summary>The phase that each element has from its position. Safe to share between threads.</summary>
internal sealed class PhaseCentres
{
    private readonly Dense<double> _coordinates;

    public PhaseCentres(Direction[] positions)
    {
        _coordinates = new Dense<double>(3, positions.Length);
        for (var n = 0; n < positions.Length; n++)
            (_coordinates[0, n], _coordinates[1, n], _coordinates[2, n]) = positions[n];
    }

    /// <summary>exp(j2π·r·k) for each position r.</summary>
    public Complex[] At(Direction k) => At(k, 1, 0, spreads: false);

    /// <summary>
    /// For a source at R·q, whose distance from an element is d: (R/d)·exp(j2πs·(R − d)), or its phase alone. Far away this is
    /// exp(j2πs·r·q).
    /// </summary>
    public Complex[] At(Direction direction, double frequency, double nearness, bool spreads) =>
        Lanes.Use512
            ? At<Lanes512<double>>(direction, frequency, nearness, spreads)
            : At<NativeLanes<double>>(direction, frequency, nearness, spreads);

    /// <summary>R − d from r·q and |r|², in a form that keeps its digits at any range, and d/R.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLanes Lead<TLanes, T>(TLanes along, TLanes squared, TLanes nearness, out TLanes distance)
        where TLanes : struct, ILanes<TLanes, T>
        where T : unmanaged, INumber<T>
    {
        var one = TLanes.All(T.One);
        var twice = along + along - nearness * squared;
        distance = TLanes.Sqrt(one - nearness * twice);
        return twice / (one + distance);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Complex[] At<TLanes>(Direction q, double frequency, double nearness, bool spreads)
        where TLanes : struct, ILanes<TLanes, double>
    {
        var k = nearness > 0 ? q : q * frequency;
        var phasors = new Complex[_coordinates.Columns];
        Span<double> cosines = stackalloc double[Lanes.Padding],
            sines = stackalloc double[Lanes.Padding];
        for (var n = 0; n < phasors.Length; n += TLanes.Count)
        {
            TLanes x = TLanes.Load(in _coordinates[0, n], 0),
                y = TLanes.Load(in _coordinates[1, n], 0),
                z = TLanes.Load(in _coordinates[2, n], 0),
                distance = default;
            var turns = x * TLanes.All(k.U) + y * TLanes.All(k.V) + z * TLanes.All(k.W);
            if (nearness > 0)
                turns = Lead<TLanes, double>(turns, x * x + y * y + z * z, TLanes.All(nearness), out distance) * TLanes.All(frequency);
            Phasors.CosSin<TLanes, double>(turns, out var cos, out var sin);
            if (nearness > 0 && spreads)
                (cos, sin) = (cos / distance, sin / distance);
            cos.Store(ref cosines[0], 0);
            sin.Store(ref sines[0], 0);
            for (var i = 0; i < TLanes.Count && n + i < phasors.Length; i++)
                phasors[n + i] = new Complex(cosines[i], sines[i]);
        }
        return phasors;
    }
}
