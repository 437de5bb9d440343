using System.Runtime.CompilerServices;

namespace ClusterOpt.Algorithms.Responses;

/// <summary>The directions of a pattern in degrees. φ goes all the way round from 0, without repeating the seam.</summary>
internal sealed record AngleGrid(double[] Thetas, double[] Phis)
{
    public int Count => Thetas.Length * Phis.Length;

    /// <summary>Samples are numbered with φ fastest.</summary>
    public Direction this[int sample] => Direction.FromDegrees(Thetas[sample / Phis.Length], Phis[sample % Phis.Length]);
}

/// <summary>
/// A complex pattern for each port, with its neighbours in place. A solver's phase turns quickly between samples, so what the
/// positions and a common phase centre give is taken out before the patterns are interpolated. Safe to share between threads.
/// </summary>
internal sealed class EmbeddedPatterns
{
    public const string Key = "element.files";

    private readonly AngleGrid _grid;
    private readonly double[] _frequencies,
        _unrolledPhis;
    private readonly PortFields[] _sheets;
    private readonly int _ports;

    /// <param name="grid">The directions of every port's samples.</param>
    /// <param name="frequencies">As multiples of the design frequency, in rising order.</param>
    /// <param name="sheets">The fields at each. They are taken over, and changed.</param>
    /// <param name="positions">Where the ports stand.</param>
    /// <param name="refersToOrigin">Whether the phases hold the positions' already. If null, the patterns must show it.</param>
    public EmbeddedPatterns(AngleGrid grid, double[] frequencies, PortFields[] sheets, Direction[] positions, bool? refersToOrigin)
    {
        (_grid, _frequencies, _sheets, _ports) = (grid, frequencies, sheets, positions.Length);
        var phis = grid.Phis;
        _unrolledPhis = [phis[^2] - 360, phis[^1] - 360, .. phis, phis[0] + 360, phis[1] + 360];
        var middle = sheets.Length / 2;
        var seen = sheets[middle].RefersToOrigin(positions, frequencies[middle]);
        InvalidJobException.Unless(
            (refersToOrigin ?? seen) is not null,
            Key,
            "the phases do not show whether each pattern refers to its own element or all to one origin; check the order and the unit "
                + "of the positions, then set element.phase_reference to element or origin"
        );
        RefersToOrigin = refersToOrigin ?? seen ?? false;
        ContradictsPhases = seen is { } found && found != RefersToOrigin;

        for (var i = 0; i < sheets.Length && RefersToOrigin; i++)
            sheets[i].RemovePhases(positions, frequencies[i]);
        Misplaced = RefersToOrigin ? sheets[middle].Misplaced(positions, frequencies[middle]) : null;
        PhaseCentre = sheets[middle].PhaseCentre(frequencies[middle]);
        for (var i = 0; i < sheets.Length; i++)
        {
            sheets[i].RemovePhases([.. positions.Select(_ => PhaseCentre)], frequencies[i]);
            sheets[i].Normalise(i > 0 ? sheets[i - 1] : null);
        }
        InterpolationErrorDb = sheets.Max(sheet => sheet.InterpolationErrorDb());
    }

    public bool RefersToOrigin { get; }

    /// <summary>Whether the job names one reference, and the phases show the other.</summary>
    public bool ContradictsPhases { get; }

    /// <summary>A port whose phases are those of another's position, if there is one.</summary>
    public (int Port, int Place)? Misplaced { get; }

    /// <summary>What all ports share, in wavelengths. It turns the whole field's phase, and so changes no level.</summary>
    public Direction PhaseCentre { get; }

    /// <summary>The rms error of a field between samples, relative to the rms field.</summary>
    public double InterpolationErrorDb { get; }

    public bool HasOneFrequency => _frequencies.Length == 1;

    /// <summary>The largest θ, beyond which there is no field.</summary>
    public double Coverage => _grid.Thetas[^1];

    /// <summary>Each port's pattern times its phasor, in Ludwig's third definition.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SteeringVector Apply(Direction direction, double frequency, Complex[] phasors)
    {
        var (theta, phi) = (direction.ThetaDegrees, (direction.PhiDegrees + 360) % 360);
        var parts = new float[4 * phasors.Length];
        if (theta <= Coverage + 1e-6)
            Interpolate(theta, phi, frequency, parts);
        var (sin, cos) = double.SinCosPi(phi / 180);
        var steering = new SteeringVector(new Complex[phasors.Length], new Complex[phasors.Length]);
        for (var n = 0; n < phasors.Length; n++)
        {
            var alongTheta = new Complex(parts[4 * n], parts[4 * n + 1]) * phasors[n];
            var alongPhi = new Complex(parts[4 * n + 2], parts[4 * n + 3]) * phasors[n];
            steering.X[n] = alongTheta * cos - alongPhi * sin;
            steering.Y[n] = alongTheta * sin + alongPhi * cos;
        }
        return steering;
    }

    /// <summary>The ports' mean power.</summary>
    public double MeanPower(Direction direction, double frequency) =>
        Apply(direction, frequency, [.. Enumerable.Repeat(Complex.One, _ports)]).Power / _ports;

    public void Check(Band band, double widestTheta)
    {
        InvalidJobException.Unless(
            HasOneFrequency ? Math.Abs(_frequencies[0] - 1) <= 0.01 : band.IsWithin(_frequencies[0], _frequencies[^1]),
            Key,
            $"the patterns are for {_frequencies[0]:0.###}{(HasOneFrequency ? "" : $" to {_frequencies[^1]:0.###}")} times the job's "
                + $"frequency, and the job needs {band.Low:0.###} to {band.High:0.###}; export those, or correct frequency or band"
        );
        InvalidJobException.Unless(
            widestTheta <= Coverage + 1e-3,
            Key,
            $"the patterns end at θ = {Coverage:0.#}, and the field of view reaches {widestTheta:0.#}; export more angles, or narrow "
                + "field_of_view"
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Interpolate(double theta, double phi, double frequency, float[] parts)
    {
        Span<double> alongFrequency = stackalloc double[4],
            alongTheta = stackalloc double[4],
            alongPhi = stackalloc double[4];
        var (sheet, sheets) = Scalars.Lagrange(_frequencies, frequency, alongFrequency);
        var (row, rows) = Scalars.Lagrange(_grid.Thetas, theta, alongTheta);
        var (column, columns) = Scalars.Lagrange(_unrolledPhis, phi, alongPhi);
        var around = _grid.Phis.Length;
        for (var f = 0; f < sheets; f++)
        {
            for (var i = 0; i < rows && Math.Abs(alongFrequency[f]) > 1e-9; i++)
            {
                for (var j = 0; j < columns; j++)
                {
                    var sample = (row + i) * around + (column + j - 2 + around) % around;
                    var weight = (float)(alongFrequency[f] * alongTheta[i] * alongPhi[j]);
                    Vectors.AddScaled(parts.AsSpan(), weight, _sheets[sheet + f].At(sample));
                }
            }
        }
    }
}
