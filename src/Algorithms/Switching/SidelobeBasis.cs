using MathNet.Numerics.LinearAlgebra;

namespace ClusterOpt.Algorithms.Switching;

/// <summary>
/// The map from [Re w, Im w] to the sidelobe samples as Q·R. R alone enters the cone, which shortens it and keeps its value.
/// </summary>
internal sealed class SidelobeBasis
{
    public SidelobeBasis(SwitchedArray array, double[] sines)
    {
        Map = new Dense<double>(2 * sines.Length, 2 * array.Antennas);
        foreach (var (i, sine) in sines.Index())
            Vectors.WriteComplexRow(Map, 2 * i, 0, array.Antennas, array.Steering(array.All, sine));
        var map = CreateMatrix.Dense(Math.Max(Map.Rows, Map.Columns), Map.Columns, (i, j) => i < Map.Rows ? Map[i, j] : 0).QR();
        (QTransposed, R) = (new Dense<double>(Map.Columns, Map.Rows), map.R.ToRowArrays());
        for (var k = 0; k < Map.Columns; k++)
            map.Q.Column(k, 0, Map.Rows).ToArray().CopyTo(QTransposed.Row(k));
    }

    public Dense<double> Map { get; }
    public Dense<double> QTransposed { get; }
    public double[][] R { get; }

    /// <summary>The goal at each sample after the phase update for these weights, as pairs of real and imaginary parts.</summary>
    public double[] Wanted(ReadOnlySpan<double> weights, SidelobeGoal goal)
    {
        var field = new double[Map.Rows];
        Vectors.Multiply(Map, weights, field);
        foreach (ref var sample in System.Runtime.InteropServices.MemoryMarshal.Cast<double, Complex>(field.AsSpan()))
            sample = goal.Matching(sample);
        return field;
    }
}
