namespace ClusterOpt.Algorithms.Measurements;

/// <summary>
/// MUSIC on a line's differences. The covariance, averaged at each lag, fills the Toeplitz matrix T of a filled line as long as the
/// co-array. Spatial smoothing gives T², so the noise subspace is that of the eigenvalues least in magnitude.
/// </summary>
internal static class CoarrayMusic
{
    /// <summary>Further lags are left out, since the eigenvectors cost their cube.</summary>
    public const int MostLags = 255;

    private const int SamplesPerLag = 32;

    public static MusicEstimate Estimate(Coarray line, MusicScene scene, long seed)
    {
        var (pitch, lags) = (line.Lattice.Pitch.X, Math.Min(line.Contiguous ?? 0, MostLags));
        scene.Check(pitch, lags);
        double[] sources = [.. scene.SourcesDeg.Order()];
        var correlation = Correlation(line, lags, scene, RandomStream.For(seed, 0, 0));
        var toeplitz = Hermitian.Of(lags + 1, (i, j) => i >= j ? correlation[i - j] : Complex.Conjugate(correlation[j - i]));

        // aᴴ·E·Eᴴ·a is a trigonometric polynomial, whose coefficients are the sums of the projector's diagonals.
        var diagonals = new Complex[lags + 1];
        foreach (var (_, vector) in toeplitz.Eigen().OrderBy(pair => Math.Abs(pair.Value)).SkipLast(sources.Length))
        {
            for (var lag = 0; lag <= lags; lag++)
                diagonals[lag] += (lag == 0 ? 1 : 2) * Hermitian.Inner(vector.AsSpan(lag), vector.AsSpan(0, vector.Length - lag));
        }
        double LevelDb(double u) =>
            -Scalars.PowerDb(Math.Max(diagonals.Select((sum, lag) => (sum * Phasors.Of(lag * pitch * u)).Real).Sum(), 1e-14));

        var sines = Scalars.Spaced(-1, 1, Math.Max(SamplesPerLag * lags, 2000) + 1);
        var levels = Array.ConvertAll(sines, LevelDb);
        var peaks = Enumerable
            .Range(1, sines.Length - 2)
            .Where(i => levels[i] > levels[i - 1] && levels[i] >= levels[i + 1])
            .Select(i => Scalars.Maximise(LevelDb, sines[i - 1], sines[i + 1]))
            .OrderByDescending(peak => peak.Value)
            .Take(sources.Length)
            .ToArray();
        var samples = sines.Zip(levels).Concat(peaks).Order().ToArray();
        var top = samples.Max(sample => sample.Item2);
        return new(
            sources,
            [.. peaks.Select(peak => Scalars.AsinDegrees(peak.At)).Order()],
            [.. samples.Select(sample => new Point(Scalars.AsinDegrees(sample.Item1), sample.Item2 - top))]
        );
    }

    /// <summary>The mean of x(n + lag)·x(n)* over the snapshots and the pairs.</summary>
    private static Complex[] Correlation(Coarray line, int lags, MusicScene scene, RandomStream random)
    {
        int[] sites = [.. line.Lattice.Cells.Select(cell => cell.Column).Order()];
        var pairs = (
            from low in Enumerable.Range(0, sites.Length)
            from high in Enumerable.Range(low, sites.Length - low).TakeWhile(high => sites[high] - sites[low] <= lags)
            select (Low: low, High: high, Lag: sites[high] - sites[low])
        ).ToArray();
        var turns = scene.SourcesDeg.Select(angle => line.Lattice.Pitch.X * Scalars.SinDegrees(angle)).ToArray();
        var steering = Array.ConvertAll(sites, site => Array.ConvertAll(turns, turn => Phasors.Of(site * turn)));
        var (noise, sums) = (Scalars.FromAmplitudeDb(-scene.SnrDb), new Complex[lags + 1]);
        for (var snapshot = 0; snapshot < scene.Snapshots; snapshot++)
        {
            Cancellation.Check();
            var signals = Array.ConvertAll(turns, _ => random.ComplexNormal());
            var received = Array.ConvertAll(steering, row => Hermitian.Inner(signals, row) + noise * random.ComplexNormal());
            foreach (var (low, high, lag) in pairs)
                sums[lag] += received[high] * Complex.Conjugate(received[low]);
        }
        foreach (var (lag, count) in pairs.CountBy(pair => pair.Lag))
            sums[lag] /= (double)count * scene.Snapshots;
        return sums;
    }
}
