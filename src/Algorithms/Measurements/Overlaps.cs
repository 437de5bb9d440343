using System.Runtime.CompilerServices;

namespace ClusterOpt.Algorithms.Measurements;

/// <summary>
/// The mean over |u| ≤ a and |v| ≤ b of one element's pattern times those of many others, sinc(2aΔx)·sinc(2bΔy), and its
/// derivatives in that element's position. Nothing is sampled. For one thread.
/// </summary>
/// <param name="others">Their positions.</param>
/// <param name="extent">(a, b).</param>
internal sealed class Overlaps(Point[] others, Point extent)
{
    private readonly Axis _x = new([.. others.Select(p => p.X * extent.X)], extent.X),
        _y = new([.. others.Select(p => p.Y * extent.Y)], extent.Y);
    private readonly double[] _product = new double[others.Length];

    public ReadOnlySpan<double> Value => Derivative(0, 0);

    public void MoveTo(Point position)
    {
        _x.MoveTo(position.X * extent.X);
        _y.MoveTo(position.Y * extent.Y);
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

    /// <summary>s = sin(t)/t with t = 2πaΔ, and its first two derivatives in Δ. The coordinates come times a.</summary>
    private sealed class Axis(double[] coordinates, double scale)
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
            var rate = Math.Tau * scale;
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
                (perT * TLanes.All(rate)).Store(ref slope[k], 0);
                ((sinc + (perT + perT) * inverse) * TLanes.All(-rate * rate)).Store(ref curvature[k], 0);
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
                    (slope[lane], curvature[lane]) = (rate * t * (square / 30 - 1.0 / 3), rate * rate * (square / 10 - 1.0 / 3));
                }
            }
        }
    }
}
