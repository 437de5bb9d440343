using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterOpt.Algorithms.Responses;

/// <summary>Every port's Eθ and Eφ at one frequency, on one grid.</summary>
internal sealed class PortFields(AngleGrid grid, int ports)
{
    /// <summary>One reading of the phases must make neighbours this many times as alike as the other does.</summary>
    private const double Decisive = 1.5;

    /// <summary>The squared correlation from which two ports' patterns count as alike.</summary>
    private const double Alike = 0.6;

    private readonly (int Index, Direction Direction)[] _spread = Spread(grid);
    private readonly float[] _parts = new float[checked(4 * grid.Count * ports)];

    /// <summary>For each port in turn, the real and imaginary parts of Eθ and then of Eφ.</summary>
    public Span<float> At(int sample) => _parts.AsSpan(4 * sample * ports, 4 * ports);

    /// <summary>
    /// Neighbours have much the same pattern once each refers to its own position. So the phases refer to one origin if taking the
    /// positions' out makes neighbours more alike. Null if it makes little difference.
    /// </summary>
    public bool? RefersToOrigin(Direction[] positions, double frequency)
    {
        var (asGiven, shifted) = (0.0, 0.0);
        for (var port = 0; port < ports; port++)
        {
            // Two neighbours, since the nearest may have the other polarisation.
            foreach (var other in Neighbours(positions, port).Take(2))
            {
                asGiven += Overlap(port, other, default).Power();
                shifted += Overlap(port, other, (positions[port] - positions[other]) * frequency).Power();
            }
        }
        return shifted > Decisive * asGiven ? true
            : asGiven > Decisive * shifted ? false
            : null;
    }

    /// <summary>
    /// Once the positions' phases are out: a port that is unlike its neighbours, and like them if it stands at another's place.
    /// </summary>
    public (int Port, int Place)? Misplaced(Direction[] positions, double frequency)
    {
        double[] powers = [.. Enumerable.Range(0, ports).Select(port => Overlap(port, port, default).Real + 1e-300)];
        double Likeness(int port, int place) =>
            Neighbours(positions, port)
                .Take(4)
                .Select(other =>
                    Overlap(port, other, (positions[place] - positions[port]) * frequency).Power() / (powers[port] * powers[other])
                )
                .DefaultIfEmpty(1)
                .Max();
        foreach (var port in Enumerable.Range(0, ports).Where(port => Likeness(port, port) < Alike / 2).Take(4))
        {
            var place = Enumerable.Range(0, ports).MaxBy(other => Likeness(port, other));
            if (Likeness(port, place) > Alike)
                return (port, place);
        }
        return null;
    }

    /// <summary>Refers each port's phase to a point, in place of the origin.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void RemovePhases(Direction[] points, double frequency)
    {
        var centres = new PhaseCentres(points);
        for (var sample = 0; sample < grid.Count; sample++)
        {
            var phasors = centres.At(grid[sample] * -frequency);
            for (var port = 0; port < ports; port++)
                Multiply(At(sample).Slice(4 * port, 4), phasors[port]);
        }
    }

    /// <summary>The point whose phase best explains the steps from each θ to the next, by least squares.</summary>
    public Direction PhaseCentre(double frequency)
    {
        var normal = CreateMatrix.Dense<double>(3, 3);
        var sums = CreateVector.Dense<double>(3);
        for (var sample = grid.Phis.Length; sample < grid.Count; sample++)
        {
            var before = sample - grid.Phis.Length;
            var product = Correlate(At(sample), At(before));
            var (u, v, w) = (grid[sample] - grid[before]) * (Math.Tau * frequency);
            var step = CreateVector.DenseOfArray([u, v, w]);
            normal += step.OuterProduct(step) * product.Magnitude;
            sums += step * (product.Phase * product.Magnitude);
        }
        var centre = (normal + CreateMatrix.DenseIdentity<double>(3) * (1e-9 * normal.Trace() + 1e-300)).Solve(sums);
        return new(centre[0], centre[1], centre[2]);
    }

    /// <summary>
    /// Scales the strongest direction to a mean power of 1 over the ports. The feeds' common delay turns the phase quickly with
    /// frequency, so that is aligned with the frequency before.
    /// </summary>
    public void Normalise(PortFields? before)
    {
        var strongest = Enumerable.Range(0, grid.Count).Max(sample => Correlate(At(sample), At(sample)).Real);
        var turn = before is null ? 0 : Correlate(before._parts, _parts).Phase;
        Multiply(_parts, Complex.FromPolarCoordinates(Math.Sqrt(ports / strongest), turn));
    }

    /// <summary>Midway between samples, a cubic errs by 3/128 of the fourth difference. Only the front hemisphere counts.</summary>
    public double InterpolationErrorDb()
    {
        var (around, difference) = (grid.Phis.Length, new float[4 * ports]);
        var rows = Math.Max(grid.Thetas.Count(theta => theta <= 90), 5);
        var (error, power) = (0.0, 1e-300);
        for (var sample = 2 * around; sample < (rows - 2) * around; sample++)
        {
            var (row, column) = Math.DivRem(sample, around);
            power += Vectors.Dot<float>(At(sample), At(sample));
            error += FourthDifference(step => sample + step * around);
            error += FourthDifference(step => row * around + (column + step + around) % around);
        }
        return Scalars.PowerDb(Scalars.Square(3.0 / 128) * error / power);

        double FourthDifference(Func<int, int> neighbour)
        {
            ReadOnlySpan<float> weights = [1, -4, 6, -4, 1];
            Array.Clear(difference);
            for (var step = -2; step <= 2; step++)
                Vectors.AddScaled(difference.AsSpan(), weights[step + 2], At(neighbour(step)));
            return Vectors.Dot<float>(difference, difference);
        }
    }

    /// <summary>Some thousands of the grid's directions, from all over it.</summary>
    private static (int, Direction)[] Spread(AngleGrid grid)
    {
        var stride = Math.Max(grid.Count / 5000, 1) | 1;
        return [.. Enumerable.Range(0, grid.Count / stride).Select(i => (i * stride, grid[i * stride]))];
    }

    private static IEnumerable<int> Neighbours(Direction[] positions, int port)
    {
        double Distance(int other) => (positions[other] - positions[port]).Length;
        return Enumerable.Range(0, positions.Length).Where(other => Distance(other) > 0.05).OrderBy(Distance);
    }

    /// <summary>Two ports' fields correlated over the sphere, after a baseline's phase is taken out of the first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Complex Overlap(int port, int other, Direction baseline)
    {
        var sum = Complex.Zero;
        foreach (var (sample, direction) in _spread)
        {
            var product = Correlate(At(sample).Slice(4 * port, 4), At(sample).Slice(4 * other, 4)) * direction.Sines.Length;
            sum += baseline == default ? product : product * Phasors.Of(-baseline.Dot(direction));
        }
        return sum;
    }

    /// <summary>Σ a·b* over pairs of real and imaginary parts.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Complex Correlate(ReadOnlySpan<float> a, ReadOnlySpan<float> b)
    {
        var sum = Complex.Zero;
        for (var i = 0; i < a.Length; i += 2)
            sum += new Complex(a[i], a[i + 1]) * new Complex(b[i], -b[i + 1]);
        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Multiply(Span<float> parts, Complex factor)
    {
        for (var i = 0; i < parts.Length; i += 2)
        {
            var product = new Complex(parts[i], parts[i + 1]) * factor;
            (parts[i], parts[i + 1]) = ((float)product.Real, (float)product.Imaginary);
        }
    }
}
