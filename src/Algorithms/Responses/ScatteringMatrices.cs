namespace ClusterOpt.Algorithms.Responses;

/// <summary>An array's measured or simulated S-parameters. Safe to share between threads.</summary>
/// <param name="Ports">The side of each matrix.</param>
/// <param name="Frequencies">As multiples of the design frequency, in rising order.</param>
/// <param name="Matrices">One for each, row by row.</param>
internal sealed record ScatteringMatrices(int Ports, double[] Frequencies, Complex[][] Matrices)
{
    public const string Key = "coupling.file";

    /// <summary>The band's ends, and the file's frequencies between them.</summary>
    public double[] Across(Band band) => [.. Frequencies.Where(s => s > band.Low && s < band.High).Prepend(band.Low).Union([band.High])];

    /// <summary>The waves S·a that come back out of the ports.</summary>
    public Complex[] Reflect(Complex[] drives, double frequency)
    {
        Span<double> weights = stackalloc double[4];
        var (first, count) = Scalars.Lagrange(Frequencies, frequency, weights);
        var waves = new Complex[Ports];
        for (var i = 0; i < count; i++)
        {
            for (var port = 0; port < Ports && Math.Abs(weights[i]) > 1e-12; port++)
                waves[port] += weights[i] * Phasors.Dot(Matrices[first + i].AsSpan(port * Ports, Ports), drives);
        }
        return waves;
    }

    public void Check(int elements, Band band)
    {
        InvalidJobException.Unless(
            Ports == elements,
            Key,
            $"the Touchstone file has {Ports} ports, and the array has {elements} elements; export one port for each, in the array's order"
        );
        InvalidJobException.Unless(
            band.IsWithin(Frequencies[0], Frequencies[^1]),
            Key,
            $"the Touchstone file covers {Frequencies[0]:0.###} to {Frequencies[^1]:0.###} times the job's frequency, and the band is "
                + $"{band.Low:0.###} to {band.High:0.###}; export those frequencies, or correct frequency or band"
        );
    }
}
