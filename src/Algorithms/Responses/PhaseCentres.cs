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
    public Complex[] At(Direction k) => Lanes.Use512 ? At<Lanes512<double>>(k) : At<NativeLanes<double>>(k);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Complex[] At<TLanes>(Direction k)
        where TLanes : struct, ILanes<TLanes, double>
    {
        var phasors = new Complex[_coordinates.Columns];
        Span<double> cosines = stackalloc double[Lanes.Padding],
            sines = stackalloc double[Lanes.Padding];
        for (var n = 0; n < phasors.Length; n += TLanes.Count)
        {
            var turns =
                TLanes.Load(in _coordinates[0, n], 0) * TLanes.All(k.U)
                + TLanes.Load(in _coordinates[1, n], 0) * TLanes.All(k.V)
                + TLanes.Load(in _coordinates[2, n], 0) * TLanes.All(k.W);
            Phasors.CosSin<TLanes, double>(turns, out var cos, out var sin);
            cos.Store(ref cosines[0], 0);
            sin.Store(ref sines[0], 0);
            for (var i = 0; i < TLanes.Count && n + i < phasors.Length; i++)
                phasors[n + i] = new Complex(cosines[i], sines[i]);
        }
        return phasors;
    }
}
