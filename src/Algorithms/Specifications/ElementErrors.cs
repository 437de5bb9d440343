using ClusterOpt.Algorithms.Weights;

namespace ClusterOpt.Algorithms.Patterns;

/// <summary>Random errors, independent from element to element.</summary>
public sealed record ElementErrors
{
    /// <summary>The rms error of amplitude, in dB.</summary>
    public double AmplitudeDb { get; init; }

    /// <summary>The rms error of phase, in degrees.</summary>
    public double PhaseDeg { get; init; }

    /// <summary>The rms error of position along x and along y, in wavelengths.</summary>
    public double Position { get; init; }

    /// <summary>The chance that an element is dead.</summary>
    public double Failures { get; init; }

    /// <summary>The bits of each phase shifter. The phases of each steering are rounded to them.</summary>
    public int? PhaseBits { get; init; }

    /// <summary>About the variance of an element's factor, for a lobe half a unit of sine from the beam.</summary>
    internal double Variance =>
        Scalars.Square(AmplitudeDb * Math.Log(10) / 20)
        + Scalars.Square(double.DegreesToRadians(PhaseDeg))
        + Scalars.Square(Math.PI * Position)
        + Failures / (1 - Failures)
        + (PhaseBits is { } bits ? Scalars.Square(Math.PI / (1 << bits)) / 3 : 0);

    internal void Check()
    {
        InvalidJobException.Within(AmplitudeDb, 0, 10, "errors.amplitude");
        InvalidJobException.Within(PhaseDeg, 0, 90, "errors.phase");
        InvalidJobException.Within(Position, 0, 1, "errors.position");
        InvalidJobException.Within(Failures, 0, 0.5, "errors.failures");
        InvalidJobException.Within(PhaseBits, 1, 16, "errors.phase_bits");
    }

    /// <summary>
    /// One array as it might be built, before its phases are rounded. At least one element works. Elements that share a channel share all
    /// errors but those of position.
    /// </summary>
    internal Layout Apply(Layout layout, bool isLine, RandomStream random, Channels? channels = null)
    {
        Complex Error()
        {
            var amplitude = random.Uniform() < Failures ? 0 : Scalars.FromAmplitudeDb(AmplitudeDb * random.Normal());
            var turns = PhaseDeg / 360 * random.Normal();

            // A draw is passed over, so that a seed gives the arrays that stored results were measured on.
            random.Uniform();
            return amplitude * Phasors.Of(turns);
        }
        Complex[] factors = [.. Enumerable.Range(0, channels?.Count ?? layout.Count).Select(_ => Error())];
        Complex[] weights = [.. layout.Weights.Zip(channels?.Spread(factors) ?? factors, Complex.Multiply)];
        Point Moved(Point position) => position + new Point(random.Normal(), isLine ? 0 : random.Normal()) * Position;
        return weights.All(w => w == 0)
            ? Apply(layout, isLine, random, channels)
            : new Layout(Array.ConvertAll(layout.Positions, Moved), weights);
    }

    /// <summary>A built taper, with the errors of rounding the designed one's phases once it is steered to a beam.</summary>
    internal Complex[] Rounded(Direction[] positions, Complex[] designed, Complex[] built, Direction beam)
    {
        if (PhaseBits is not { } bits)
            return built;
        double Error(int n)
        {
            var steps = (designed[n].Phase / Math.Tau - positions[n].Dot(beam)) * (1 << bits);
            return (Math.Round(steps) - steps) / (1 << bits);
        }
        return [.. built.Select((w, n) => w * Phasors.Of(Error(n)))];
    }

    /// <summary>
    /// A built taper's level. Rounding differs from beam to beam, so in a scan it is tried at one steering that is drawn evenly, and
    /// the level without it holds for the rest.
    /// </summary>
    /// <param name="specification">What is asked.</param>
    /// <param name="positions">Where the elements were meant to stand.</param>
    /// <param name="designed">The taper without errors.</param>
    /// <param name="built">With all but rounding.</param>
    /// <param name="random">Draws the steering.</param>
    /// <param name="peakDb">A taper's level at one steering, or without one in the whole service.</param>
    internal double Worst(
        Specification specification,
        Direction[] positions,
        Complex[] designed,
        Complex[] built,
        RandomStream random,
        Func<Direction?, Complex[], double> peakDb
    )
    {
        if (PhaseBits is null || !specification.IsScanned)
            return peakDb(null, Rounded(positions, designed, built, specification.Service.Beam));
        var scan = specification.Service.Scan.SeenBy(specification.IsLine);
        double Drawn(AngleRange range) => (range.From + range.To) / 2 + (range.To - range.From) / 2 * random.Uniform(-1, 1);
        var beam = scan.Nearest(new Bearing(Drawn(scan.Azimuths), Drawn(scan.Elevation > 90 ? AngleRange.All : scan.Elevations)).Direction);
        return Math.Max(peakDb(null, built), peakDb(beam, Rounded(positions, designed, built, beam)));
    }
}
