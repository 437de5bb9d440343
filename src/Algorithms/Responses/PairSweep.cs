using MathNet.Numerics.LinearAlgebra;

namespace ClusterOpt.Algorithms.Responses;

/// <summary>A solver's result for two elements alone, at a multiple of the design frequency.</summary>
internal readonly record struct PairSample(Point Offset, double Frequency, Complex S21, Complex S11);

/// <summary>
/// Coupling from a sweep of two elements. For elements that radiate by their current, z = S21/(1 − S11). A slot or a patch is the
/// dual, with z = −S21/(1 + S11). The smooth part z·d·exp(+j2πsd) is interpolated by a cubic radial basis, so offsets need no grid.
/// </summary>
internal sealed class PairSweep : MutualCoupling
{
    public const string Key = "coupling.pairs";

    /// <summary>Each frequency's interpolation is a dense system of this size at most.</summary>
    public const int MostOffsets = 1200;

    /// <summary>In degrees: the widest hole in bearing that is bridged.</summary>
    private const double WidestGap = 46;

    /// <summary>Rounding in the file may put the nearest sample this share past the least spacing.</summary>
    private const double Slack = 0.005;

    private readonly double[] _frequencies,
        _bearings;
    private readonly Sheet[] _sheets;
    private readonly bool _isDual;

    public PairSweep(IReadOnlyCollection<PairSample> samples, bool isDual)
    {
        InvalidJobException.Unless(samples.All(sample => sample.Offset.Length > 1e-6), Key, "a row has no offset; remove it");
        InvalidJobException.Unless(
            samples.All(sample => sample.S21.Power() + sample.S11.Power() <= 1.01),
            Key,
            "|S21|² + |S11|² exceeds 1, which no passive pair can do; check whether the columns are in dB"
        );
        _isDual = isDual;
        IsMirrored = samples.All(s => s.Offset.X * s.Offset.Y >= -1e-9) || samples.All(s => s.Offset.X * s.Offset.Y <= 1e-9);
        InnerRadius = samples.Min(sample => sample.Offset.Length);
        OuterRadius = samples.Max(sample => sample.Offset.Length);
        InvalidJobException.Unless(
            OuterRadius >= Math.Max(1, 1.5 * InnerRadius),
            Key,
            $"the sweep ends at {OuterRadius:0.###} wavelengths; check its unit, or sweep to two wavelengths or more"
        );
        var groups = samples.GroupBy(sample => sample.Frequency).OrderBy(group => group.Key).ToArray();
        _frequencies = [.. groups.Select(group => group.Key)];
        _sheets = [.. groups.Select(group => new Sheet(this, [.. group]))];
        var offsets = samples.SelectMany(sample => Images(sample.Offset));
        _bearings = [.. offsets.Select(offset => Math.Round(BearingOf(offset), 1)).Distinct().Order()];
    }

    public override double InnerRadius { get; }

    /// <summary>Beyond it, the coupling keeps the phase and the decay of the outermost samples.</summary>
    public double OuterRadius { get; }

    /// <summary>Whether the sweep covers one quadrant, so that the others are its mirror images.</summary>
    public bool IsMirrored { get; }

    public bool HasOneFrequency => _frequencies.Length == 1;

    public override Complex At(Point offset, double frequency) =>
        AtFrequency(frequency, sheet => sheet.Smooth(offset)) * Phasors.Of(-frequency * offset.Length) / offset.Length;

    public override Complex Transmission(double frequency) => AtFrequency(frequency, sheet => sheet.Transmission);

    public void Check(Band band) =>
        InvalidJobException.Unless(
            HasOneFrequency ? Math.Abs(_frequencies[0] - 1) <= 0.01 : band.IsWithin(_frequencies[0], _frequencies[^1]),
            Key,
            $"the sweep is at {_frequencies[0]:0.###}{(HasOneFrequency ? "" : $" to {_frequencies[^1]:0.###}")} times the job's frequency, "
                + $"and the job needs {band.Low:0.###} to {band.High:0.###}; sweep those frequencies, or correct frequency or band"
        );

    public override void Check(Point[] positions, string key)
    {
        RequireDistance(Spacing.Smallest(positions), key);
        RequireBearings(isLine: Box.Around(positions).Size.Y == 0);
    }

    public override void Check(double minSpacing, bool isLine)
    {
        RequireDistance(minSpacing, "min_spacing");
        RequireBearings(isLine);
    }

    /// <summary>From 0 up to 180 degrees.</summary>
    private static double BearingOf(Point offset) => (double.RadiansToDegrees(Math.Atan2(offset.Y, offset.X)) + 360) % 180;

    private Point[] Images(Point offset) => IsMirrored ? [offset, offset with { Y = -offset.Y }] : [offset];

    private void RequireDistance(double nearest, string key) =>
        InvalidJobException.Unless(
            nearest >= InnerRadius * (1 - Slack),
            key,
            $"elements stand as near as {nearest:0.###} wavelengths, and the sweep in {Key} begins at {InnerRadius:0.###}; "
                + "move them apart, sweep nearer, or if its offsets are not in wavelengths, set coupling.unit"
        );

    private void RequireBearings(bool isLine)
    {
        var widest = _bearings.Zip(_bearings.Skip(1).Append(_bearings[0] + 180), (from, to) => to - from).Max();
        InvalidJobException.Unless(
            widest <= WidestGap || (isLine && _bearings.Any(bearing => bearing is 0 or 180)),
            Key,
            isLine
                ? "the sweep has no offsets along x, where a line's elements stand; add rows with dy = 0"
                : $"the sweep leaves out {widest:0} degrees of bearing; sweep dx and dy both, at most 45 degrees apart"
        );
    }

    private Complex AtFrequency(double frequency, Func<Sheet, Complex> value)
    {
        Span<double> weights = stackalloc double[4];
        var (first, count) = Scalars.Lagrange(_frequencies, frequency, weights);
        var sum = Complex.Zero;
        for (var i = 0; i < count; i++)
            sum += Math.Abs(weights[i]) > 1e-12 ? weights[i] * value(_sheets[first + i]) : 0;
        return sum;
    }

    /// <summary>
    /// The sweep at one frequency. Its samples are points of a cylinder: the logarithm of the distance, and twice the bearing.
    /// </summary>
    private sealed class Sheet
    {
        private readonly PairSweep _sweep;
        private readonly Direction[] _centres;
        private readonly Once<Complex[]> _coefficients;
        private readonly double _outermost;

        /// <summary>The smooth part falls as the distance to this power: 0 in free space, and 1 over a ground that cancels.</summary>
        private readonly double _decay;

        public Sheet(PairSweep sweep, PairSample[] samples)
        {
            _sweep = sweep;
            Complex SmoothPart(PairSample sample) =>
                Coupling(sample) * sample.Offset.Length * Phasors.Of(sample.Frequency * sample.Offset.Length);
            var points = samples
                .GroupBy(sample => Rounded(OnCylinder(sample.Offset)))
                .Select(group => (group.First().Offset, Value: Agreed(group.Select(SmoothPart), group.First().Offset)))
                .ToArray();
            InvalidJobException.Unless(
                points.Length is >= 4 and <= MostOffsets,
                Key,
                $"a frequency has {points.Length} offsets, and needs from 4 to {MostOffsets}"
            );
            _centres = [.. points.Select(point => OnCylinder(point.Offset))];
            _coefficients = new(() => Fit([.. points.Select(point => point.Value)]));
            var farthest = samples.MaxBy(sample => sample.Offset.Length);
            _outermost = farthest.Offset.Length;
            Transmission = (1 - Sign * farthest.S11) * (1 - Coupling(farthest) * Coupling(farthest));
            _decay = Decay([.. points.Where(point => point.Offset.Length >= _outermost / 2.5)]);
        }

        public Complex Transmission { get; }

        private int Sign => _sweep._isDual ? -1 : 1;

        public Complex Smooth(Point offset)
        {
            var within = Math.Clamp(offset.Length, _sweep.InnerRadius, _outermost);
            var at = OnCylinder(offset * (within / offset.Length));
            var coefficients = _coefficients.Value;
            var sum = coefficients[^2] + coefficients[^1] * at.W;
            for (var i = 0; i < _centres.Length; i++)
                sum += coefficients[i] * Kernel(at, _centres[i]);
            return sum * Math.Pow(Math.Min(_outermost / offset.Length, 1), _decay);
        }

        private static (double, double, double) Rounded(Direction at) => (Math.Round(at.U, 4), Math.Round(at.V, 4), Math.Round(at.W, 4));

        private static Complex Agreed(IEnumerable<Complex> values, Point offset)
        {
            var first = values.First();
            InvalidJobException.Unless(
                values.All(value => (value - first).Magnitude <= 0.05 * first.Magnitude + 1e-4),
                Key,
                $"two rows disagree at the offset ({offset.X:0.###}, {offset.Y:0.###}) wavelengths; export one setting of the element, "
                    + "with a frequency column if there are several"
            );
            return first;
        }

        private static double Decay((Point Offset, Complex Value)[] outer)
        {
            double[] distances = [.. outer.Select(point => Math.Log(point.Offset.Length))];
            double[] sizes = [.. outer.Select(point => Math.Log(point.Value.Magnitude + 1e-9))];
            return distances.Max() - distances.Min() > 0.1 ? Math.Clamp(-MathNet.Numerics.Fit.Line(distances, sizes).B, 0, 1) : 0;
        }

        private Complex Coupling(PairSample sample) => Sign * sample.S21 / (1 - Sign * sample.S11);

        private Direction OnCylinder(Point offset)
        {
            var doubled = offset.Turned(offset) * (0.5 / offset.LengthSquared);
            return new(doubled.X, _sweep.IsMirrored ? Math.Abs(doubled.Y) : doubled.Y, Math.Log(offset.Length));
        }

        private double Kernel(Direction at, Direction centre)
        {
            static double Cube(Direction gap) => gap.Dot(gap) * gap.Length;
            return Cube(at - centre) + (_sweep.IsMirrored ? Cube(at - centre with { V = -centre.V }) : 0);
        }

        /// <summary>The radial terms, then a constant and a slope in the logarithm of the distance.</summary>
        private Complex[] Fit(Complex[] values)
        {
            var count = values.Length;
            double Entry(int i, int j) =>
                i > j ? Entry(j, i)
                : j < count ? Kernel(_centres[i], _centres[j]) + (i == j ? 1e-7 : 0)
                : i >= count ? 0
                : j == count ? 1
                : _centres[i].W;
            var parts = CreateMatrix.Dense(count + 2, 2, (i, j) => i >= count ? 0
                : j == 0 ? values[i].Real
                : values[i].Imaginary);
            var solved = CreateMatrix.Dense(count + 2, count + 2, Entry).LU().Solve(parts);
            return [.. solved.EnumerateRows().Select(row => new Complex(row[0], row[1]))];
        }
    }
}
