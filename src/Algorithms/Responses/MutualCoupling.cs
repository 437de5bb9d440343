using System.Collections.Concurrent;

namespace ClusterOpt.Algorithms.Responses;

/// <summary>
/// How two like elements couple: z, their mutual impedance over the impedance of a port's whole loop. An array's currents are
/// I = M⁻¹a, where M has ones on its diagonal and z(rₘ − rₙ) elsewhere. Safe to share between threads.
/// </summary>
internal abstract class MutualCoupling
{
    /// <summary>The matrix is dense, and its factors are held at several frequencies.</summary>
    public const int MostElements = 1600;

    /// <summary>A slider can ask for any number of frequencies.</summary>
    private const int MostTables = 100;

    private readonly ConcurrentDictionary<double, Once<CouplingTable>> _tables = [];

    /// <summary>The least distance at which z is smooth in every bearing, where its table begins.</summary>
    public abstract double InnerRadius { get; }

    public CouplingTable Table(double frequency)
    {
        if (_tables.Count > MostTables)
            _tables.Clear();
        return _tables.GetOrAdd(frequency, s => new(() => Tabulate(s))).Value;
    }

    /// <summary>Writes M from its diagonal upwards.</summary>
    public void WriteMatrix(ComplexDense<double> matrix, Point[] positions, double frequency)
    {
        Table(frequency).Write(positions, matrix);
        var known = new Dictionary<Point, Complex>();
        for (var m = 0; m < positions.Length; m++)
        {
            Cancellation.Check();
            for (var n = m + 1; n < positions.Length; n++)
            {
                var offset = positions[m] - positions[n];
                if (offset.LengthSquared < InnerRadius * InnerRadius * (1 - 1e-6))
                    matrix[m, n] = known.TryGetValue(offset, out var near) ? near : known[offset] = At(offset, frequency);
            }
        }
    }

    /// <summary>z without the table.</summary>
    public abstract Complex At(Point offset, double frequency);

    /// <summary>The t in the scattering matrix S = 1 − t·M⁻¹. It is 1 less a lone element's reflection.</summary>
    public abstract Complex Transmission(double frequency);

    /// <summary>Refuses elements that stand where this model does not hold. The key is the one that gives them.</summary>
    public abstract void Check(Point[] positions, string key);

    /// <summary>The same for elements that may stand in any bearing, or on a line along x, down to this distance.</summary>
    public abstract void Check(double minSpacing, bool isLine);

    protected virtual CouplingTable Tabulate(double frequency) => new(offset => At(offset, frequency), frequency, InnerRadius);
}
