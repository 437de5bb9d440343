using System.Runtime.CompilerServices;

namespace ClusterOpt.Algorithms.Placement;

/// <summary>
/// Inner products over the L beamspace samples of Vouras et al.: a u-v grid cut to the disc. The grid is even in u and in v,
/// so every product of steering vectors is real and separates: the sum along u is a running one, read off at each v's rim. A grid's
/// pattern separates too. Any other target is a sum of steering vectors.
/// Steering vectors have unit norm, and so has the target.
/// </summary>
internal sealed class Beamspace
{
    private readonly double[] _u,
        _v;
    private readonly int[] _rim;
    private readonly double[] _shareU,
        _shareV,
        _targetU,
        _targetV;

    private readonly (Dense<double> Table, double[] Re, double[] Im)? _sum;

    /// <summary>With an array as the target, if there is one, and otherwise the grid.</summary>
    public Beamspace(PlacementJob job, FilledGrid reference, Layout? array = null)
    {
        var (size, radius) = (job.Aperture.Bounds.Size, job.Region.Radius);
        _u = Axis(size.X, radius);
        _v = job.Aperture.IsLine ? [0] : Axis(size.Y, radius);
        _rim = [.. _v.Select(v => _u.Count(u => u * u + v * v <= radius * radius * (1 + 1e-9)))];
        _shareU = [.. _u.Select(u => u == 0 ? 1.0 : 2)];
        _shareV = [.. _v.Select(v => v == 0 ? 1.0 : 2)];
        Vectors.Scale(_shareV, 1 / Sum(_shareU, _shareV));
        double[] cutU = Cut(reference.Columns, reference.Spacing.X, _u),
            cutV = Cut(reference.Rows, reference.Spacing.Y, _v);
        _targetU = Times(_shareU, cutU);
        _targetV = Times(_shareV, cutV);
        TargetNorm = Math.Sqrt(Sum(Times(_targetU, cutU), Times(_targetV, cutV)));
        Vectors.Scale(_targetV, 1 / TargetNorm);
        if (array is not null)
            (_sum, TargetNorm) = Tabulate(array);

        double[] Cut(int count, double pitch, double[] axis)
        {
            var taper = reference.Taper.Weights(count);
            return [.. axis.Select(q => taper.Select((w, k) => w * double.CosPi((2 * k - count + 1) * pitch * q)).Sum() / taper.Sum())];
        }
    }

    public bool IsComplex => _sum is not null;

    /// <summary>The norm of the target at unit peak.</summary>
    public double TargetNorm { get; }

    /// <summary>The directions of the whole disc, for checking against the paper's matrices.</summary>
    public IEnumerable<Point> Directions =>
        _v.SelectMany(
            (v, j) =>
                _u.Take(_rim[j]).SelectMany(u => new Point[] { new(u, v), new(-u + 0, v), new(u, -v + 0), new(-u + 0, -v + 0) }.Distinct())
        );

    /// <summary>Room for the cosines and sines of so many elements, a column each.</summary>
    public Dense<double> NewTable(int count) => new(2 * (_u.Length + _v.Length), count);

    public Probe NewProbe() => new(this);

    /// <summary>Two samples per lobe width, which gives the paper's 65×65 grid on its 16-wavelength aperture.</summary>
    private static double[] Axis(double size, double radius) =>
        Scalars.Spaced(0, radius, (int)Math.Ceiling(2 * Math.Max(size, 4) * radius) + 1);

    private ((Dense<double>, double[], double[]), double) Tabulate(Layout array)
    {
        var centred = array.Steered(Sidelobes.FindBeam(array, array.Bounds.Size.Y == 0) * -1);
        var (gain, table, probe) = (centred.Weights.Aggregate(Complex.Add), NewTable(array.Count), NewProbe());
        double[] re = [.. centred.Weights.Select(w => (w / gain).Real)],
            im = [.. centred.Weights.Select(w => (w / gain).Imaginary)],
            overlaps = new double[table.Width];
        foreach (var (k, position) in array.Positions.Index())
        {
            probe.MoveTo(position - array.Bounds.Centre);
            probe.WriteColumn(table, k);
        }
        var energy = 0.0;
        foreach (var (k, position) in array.Positions.Index())
        {
            probe.MoveTo(position - array.Bounds.Centre);
            probe.OnElements(table, 0, 0, overlaps);
            energy += re[k] * Vectors.Dot<double>(re, overlaps) + im[k] * Vectors.Dot<double>(im, overlaps);
        }
        Vectors.Scale(re, 1 / Math.Sqrt(energy));
        Vectors.Scale(im, 1 / Math.Sqrt(energy));
        return ((table, re, im), Math.Sqrt(energy));
    }

    private static double[] Times(double[] a, double[] b) => [.. a.Zip(b, (x, y) => x * y)];

    private double Sum(double[] alongU, double[] alongV) => alongV.Select((value, j) => value * alongU.Take(_rim[j]).Sum()).Sum();

    /// <summary>The steering vector c of one position, and its derivatives. For one thread.</summary>
    internal sealed class Probe(Beamspace space)
    {
        private readonly AxisProbe _alongX = new(space._u),
            _alongY = new(space._v);
        private readonly double[] _overlaps = new double[space._sum?.Table.Width ?? 0];

        public void MoveTo(Point position)
        {
            _alongX.MoveTo(position.X);
            _alongY.MoveTo(position.Y);
        }

        public void WriteColumn(Dense<double> table, int column)
        {
            _alongX.WriteColumn(table, 0, column);
            _alongY.WriteColumn(table, 2 * space._u.Length, column);
        }

        /// <summary>cᴴb, differentiated so many times in x and in y.</summary>
        public Complex OnTarget(int inX, int inY)
        {
            if (space._sum is var (table, re, im))
            {
                OnElements(table, inX, inY, _overlaps);
                return new Complex(Vectors.Dot<double>(re, _overlaps), Vectors.Dot<double>(im, _overlaps));
            }
            var cosU = _alongX.Derivative(inX).Row(0);
            var cosV = _alongY.Derivative(inY).Row(0);
            double sum = 0,
                running = 0;
            for (int j = cosV.Length - 1, i = 0; j >= 0; j--)
            {
                for (; i < space._rim[j]; i++)
                    running += space._targetU[i] * cosU[i];
                sum += running * space._targetV[j] * cosV[j];
            }
            return sum;
        }

        /// <summary>Bᴴc for the elements in the table, differentiated so many times in x and in y.</summary>
        public void OnElements(Dense<double> table, int inX, int inY, Span<double> padded)
        {
            if (Lanes.Use512)
                OnElements<Lanes512<double>>(table, _alongX.Derivative(inX), _alongY.Derivative(inY), padded);
            else
                OnElements<NativeLanes<double>>(table, _alongX.Derivative(inX), _alongY.Derivative(inY), padded);
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void OnElements<TLanes>(Dense<double> table, Dense<double> alongX, Dense<double> alongY, Span<double> padded)
            where TLanes : struct, ILanes<TLanes, double>
        {
            Span<double> cosU = alongX.Row(0),
                sinU = alongX.Row(1),
                cosV = alongY.Row(0),
                sinV = alongY.Row(1);
            var (rim, shareU, shareV, stride, n) = (space._rim, space._shareU, space._shareV, table.Stride, TLanes.Count);
            for (var k = 0; k < table.Columns; k += 2 * n)
            {
                // Two registers at a time hide the latency of the running sums.
                TLanes sum = default,
                    running = default,
                    nextSum = default,
                    nextRunning = default;
                ref var column = ref table[0, k];
                for (int j = cosV.Length - 1, i = 0; j >= 0; j--)
                {
                    for (; i < rim[j]; i++)
                    {
                        TLanes c = TLanes.All(shareU[i] * cosU[i]),
                            s = TLanes.All(shareU[i] * sinU[i]);
                        running += Turn(ref column, 2 * i * stride, stride, c, s);
                        nextRunning += Turn(ref column, 2 * i * stride + n, stride, c, s);
                    }
                    TLanes cv = TLanes.All(shareV[j] * cosV[j]),
                        sv = TLanes.All(shareV[j] * sinV[j]);
                    var at = 2 * (cosU.Length + j) * stride;
                    sum = TLanes.MultiplyAdd(running, Turn(ref column, at, stride, cv, sv), sum);
                    nextSum = TLanes.MultiplyAdd(nextRunning, Turn(ref column, at + n, stride, cv, sv), nextSum);
                }
                sum.Store(ref padded[k], 0);
                nextSum.Store(ref padded[k + n], 0);
            }
        }

        /// <summary>cos(a − b) from the cosines and sines of both.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static TLanes Turn<TLanes>(ref double table, int at, int stride, TLanes cos, TLanes sin)
            where TLanes : struct, ILanes<TLanes, double> =>
            TLanes.MultiplyAdd(TLanes.Load(in table, at), cos, TLanes.Load(in table, at + stride) * sin);
    }

    /// <summary>cos and sin of 2π·q·x along one axis q, and their derivatives in x as they are asked for.</summary>
    private sealed class AxisProbe(double[] axis)
    {
        private readonly double[] _padded = [.. axis, .. new double[Lanes.Pad(axis.Length) - axis.Length]];
        private readonly Dense<double>[] _orders = [new(2, axis.Length), new(2, axis.Length), new(2, axis.Length)];
        private int _known;

        public void MoveTo(double coordinate)
        {
            Phasors.Fill(_padded, coordinate, _orders[0].PaddedRow(0), _orders[0].PaddedRow(1));
            _known = 0;
        }

        public Dense<double> Derivative(int order)
        {
            for (; _known < order; _known++)
            {
                var (from, to) = (_orders[_known], _orders[_known + 1]);
                for (var i = 0; i < axis.Length; i++)
                    (to[0, i], to[1, i]) = (-Math.Tau * axis[i] * from[1, i], Math.Tau * axis[i] * from[0, i]);
            }
            return _orders[order];
        }

        public void WriteColumn(Dense<double> table, int firstRow, int column)
        {
            for (var i = 0; i < axis.Length; i++)
                (table[firstRow + 2 * i, column], table[firstRow + 2 * i + 1, column]) = (_orders[0][0, i], _orders[0][1, i]);
        }
    }
}
