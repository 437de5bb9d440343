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

    private readonly Complex[] _smooth = new Complex[(Rings + 1) * (Rays + 1)];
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
                row[ray] =
                    isMirrored && ray > Rays / 2
                        ? row[Rays - ray]
                        : coupling(Point.Polar(distance, Math.PI * ray / Rays)) * distance * Phasors.Of(frequency * distance);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (Complex Value, Complex AlongX, Complex AlongY) At(Point offset)
    {
        var length = Math.Max(offset.Length, 1e-12);
        var distance = Math.Max(length, _innerRadius);
        var bearing = Math.Atan2(offset.Y, offset.X);
        var around = (bearing < 0 ? bearing + Math.PI : bearing) * (Rays / Math.PI);
        var inwards = Rings * _innerRadius / distance;
        var ring = Math.Clamp((int)inwards, 0, Rings - 1);
        var ray = Math.Clamp((int)around, 0, Rays - 1);

        var corner = ring * (Rays + 1) + ray;
        var outerStep = _smooth[corner + 1] - _smooth[corner];
        var innerStep = _smooth[corner + Rays + 2] - _smooth[corner + Rays + 1];
        var outer = _smooth[corner] + outerStep * (around - ray);
        var inner = _smooth[corner + Rays + 1] + innerStep * (around - ray);

        var wave = Phasors.Of(-_frequency * distance) * (1 / distance);
        var value = (outer + (inner - outer) * (inwards - ring)) * wave;
        var byBearing = (outerStep + (innerStep - outerStep) * (inwards - ring)) * wave * (Rays / Math.PI / (length * length));
        var byDistance =
            length > _innerRadius
                ? ((outer - inner) * wave * (inwards / distance) - value * new Complex(1 / distance, Math.Tau * _frequency)) * (1 / length)
                : Complex.Zero;
        return (value, byDistance * offset.X - byBearing * offset.Y, byDistance * offset.Y + byBearing * offset.X);
    }
}
