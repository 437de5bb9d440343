using System.Runtime.CompilerServices;

namespace ClusterOpt.Algorithms.Synthesis;

/// <summary>
/// The inner products over [−1, 1]² of one element's pattern with those of many others, sinc(2Δx)·sinc(2Δy), and their
/// derivatives in that element's position. Nothing is sampled. For one thread.
/// </summary>
internal sealed class Overlaps(Point[] others)
{
    private readonly Axis _x = new([.. others.Select(p => p.X)]),
        _y = new([.. others.Select(p => p.Y)]);
    private readonly double[] _product = new double[others.Length];

    public ReadOnlySpan<double> Value => Derivative(0, 0);

    public void MoveTo(Point position)
    {
        _x.MoveTo(position.X);
        _y.MoveTo(position.Y);
    }

    /// <summary>Valid until the next call.</summary>
    public ReadOnlySpan<double> Derivative(int inX, int inY)
    {
        Span<double> alongX = _x.Orders.Row(inX),
            alongY = _y.Orders.Row(inY),
            product = _product;
        for (var k = 0; k < product.Length; k++)
            product[k] = alongX[k] * alongY[k];
        return product;
    }

    /// <summary>s = sin(t)/t with t = 2πΔ, and its first two derivatives in Δ.</summary>
    private sealed class Axis(double[] coordinates)
    {
        private const double Near = 0.003;

        private readonly double[] _padded = [.. coordinates, .. new double[Lanes.Pad(coordinates.Length) - coordinates.Length]];

        public Dense<double> Orders { get; } = new(3, coordinates.Length);

        public void MoveTo(double coordinate)
        {
            if (Lanes.Use512)
                MoveTo<Lanes512<double>>(coordinate);
            else
                MoveTo<NativeLanes<double>>(coordinate);
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void MoveTo<TLanes>(double coordinate)
            where TLanes : struct, ILanes<TLanes, double>
        {
            Span<double> value = Orders.PaddedRow(0),
                slope = Orders.PaddedRow(1),
                curvature = Orders.PaddedRow(2);
            for (var k = 0; k < coordinates.Length; k += TLanes.Count)
            {
                var gap = TLanes.All(coordinate) - TLanes.Load(in _padded[k], 0);
                Phasors.CosSin<TLanes, double>(gap, out var cos, out var sin);
                TLanes inverse = TLanes.All(1 / Math.Tau) / gap,
                    sinc = sin * inverse,
                    perT = (cos - sinc) * inverse;
                sinc.Store(ref value[k], 0);
                (perT * TLanes.All(Math.Tau)).Store(ref slope[k], 0);
                ((sinc + (perT + perT) * inverse) * TLanes.All(-Math.Tau * Math.Tau)).Store(ref curvature[k], 0);
                if (!TLanes.AnyGreater(TLanes.All(Near * Near), gap * gap))
                    continue;
                // The quotients cancel badly near zero, where the series takes over.
                for (var lane = k; lane < k + TLanes.Count; lane++)
                {
                    double t = Math.Tau * (coordinate - _padded[lane]),
                        square = t * t;
                    if (Math.Abs(t) > Math.Tau * Near)
                        continue;
                    value[lane] = 1 - square * (1.0 / 6 - square * (1.0 / 120 - square / 5040));
                    (slope[lane], curvature[lane]) = (
                        Math.Tau * t * (square / 30 - 1.0 / 3),
                        Math.Tau * Math.Tau * (square / 10 - 1.0 / 3)
                    );
                }
            }
        }
    }
}
