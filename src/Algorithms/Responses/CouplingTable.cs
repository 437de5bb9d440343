using System.Runtime.CompilerServices;

namespace ClusterOpt.Algorithms.Responses;

/// <summary>
/// The coupling z and its slopes at one frequency. Without its spherical wave, z·d·exp(+j2πsd) is smooth in 1/d and in the
/// bearing, so one bilinear table serves every distance. Reciprocity makes half the bearings enough.
/// </summary>
internal sealed class CouplingTable
{
    private const int Rings = 64,
        Rays = 128;

    /// <summary>The distance in wavelengths that stands for infinity.</summary>
    private const double Far = 5000;

    private readonly Point[] _smooth = new Point[(Rings + 1) * (Rays + 1)];
    private readonly double _frequency,
        _innerRadius;

    /// <param name="coupling">z at an offset.</param>
    /// <param name="frequency">As a multiple of the design frequency.</param>
    /// <param name="innerRadius">Nearer elements couple as they would at this distance.</param>
    /// <param name="isMirrored">Whether z is the same at x and −x, which halves the work.</param>
    public CouplingTable(Func<Point, Complex> coupling, double frequency, double innerRadius, bool isMirrored = false)
    {
        (_frequency, _innerRadius) = (frequency, innerRadius);
        for (var ring = 0; ring <= Rings; ring++)
        {
            Cancellation.Check();
            var distance = ring == 0 ? Far : innerRadius * Rings / ring;
            var row = _smooth.AsSpan(ring * (Rays + 1), Rays + 1);
            for (var ray = 0; ray <= Rays; ray++)
            {
                row[ray] = isMirrored && ray > Rays / 2 ? row[Rays - ray] : Smooth(Way(2.0 * ray / Rays) * distance);
            }
        }

        Point Smooth(Point offset)
        {
            var smooth = coupling(offset) * offset.Length * Phasors.Of(frequency * offset.Length);
            return new(smooth.Real, smooth.Imaginary);
        }
    }

    /// <summary>Writes z between each two positions above a matrix's diagonal, and perhaps its slopes as the first of them moves.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Write(Point[] positions, ComplexDense<double> values, (ComplexDense<double> X, ComplexDense<double> Y)? slopes = null)
    {
        var scratch = new double[3 * Lanes.Pad(positions.Length)];
        for (var m = 0; m < positions.Length; m++)
        {
            var (count, padded) = (positions.Length - m - 1, Lanes.Pad(positions.Length - m - 1));
            Span<double> distances = scratch.AsSpan(0, padded),
                cosines = scratch.AsSpan(padded, padded),
                sines = scratch.AsSpan(2 * padded, padded);
            for (var i = 0; i < count; i++)
                distances[i] = Math.Sqrt(Math.Max((positions[m] - positions[m + 1 + i]).LengthSquared, _innerRadius * _innerRadius));
            Phasors.Fill<double>(distances, -_frequency, cosines, sines);
            values[m, m] = 1;
            for (var i = 0; i < count; i++)
            {
                var n = m + 1 + i;
                var (value, alongX, alongY) = At(positions[m] - positions[n], distances[i], new(cosines[i], sines[i]));
                (values.Re[m, n], values.Im[m, n]) = value;
                if (slopes is not var (x, y))
                    continue;
                (x.Re[m, n], x.Im[m, n]) = alongX;
                (y.Re[m, n], y.Im[m, n]) = alongY;
            }
        }
    }

    /// <summary>The bearing runs from 0 along +x to 2 along −x, evenly along a diamond, which needs no arctangent.</summary>
    private static Point Way(double bearing)
    {
        var onDiamond = new Point(1 - bearing, 1 - Math.Abs(1 - bearing));
        return onDiamond * (1 / onDiamond.Length);
    }

    /// <summary>Complex numbers are held as points here, whose products with reals need no checks for infinities.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (Point Value, Point AlongX, Point AlongY) At(Point offset, double distance, Point phasor)
    {
        var side = Math.CopySign(1, offset.Y);
        var perDiamond = 1 / (Math.Abs(offset.X) + Math.Abs(offset.Y) + 1e-12);
        var perDistance = 1 / distance;
        var around = (1 - side * offset.X * perDiamond) * (Rays / 2);
        var inwards = Rings * _innerRadius * perDistance;
        var ring = Math.Clamp(double.ConvertToIntegerNative<int>(inwards), 0, Rings - 1);
        var ray = Math.Clamp(double.ConvertToIntegerNative<int>(around), 0, Rays - 1);

        var corner = ring * (Rays + 1) + ray;
        var outerStep = _smooth[corner + 1] - _smooth[corner];
        var innerStep = _smooth[corner + Rays + 2] - _smooth[corner + Rays + 1];
        var outer = _smooth[corner] + outerStep * (around - ray);
        var inner = _smooth[corner + Rays + 1] + innerStep * (around - ray);

        var wave = phasor * perDistance;
        var value = (outer + (inner - outer) * (inwards - ring)).Turned(wave);
        var byBearing = (outerStep + (innerStep - outerStep) * (inwards - ring)).Turned(wave) * (Rays / 2 * perDiamond * perDiamond);
        var byDistance = (outer - inner).Turned(wave) * (inwards * perDistance) - value.Turned(new(perDistance, Math.Tau * _frequency));
        byDistance *= distance > _innerRadius ? perDistance : 0;
        return (value, byDistance * offset.X - byBearing * offset.Y, byDistance * offset.Y + byBearing * offset.X);
    }
}
