namespace ClusterOpt.Algorithms.Switching.Sensing;

/// <summary>The snapshots that some antennas took in one block.</summary>
internal sealed record Slot(int[] Antennas, Complex[][] Snapshots)
{
    public Hermitian Covariance => field ??= CovarianceEstimators.Sample(Snapshots);
}

/// <summary>
/// The full array's covariance from slots that each saw a part of it. The receiver knows that its own noise has unit power.
/// </summary>
internal static class CovarianceEstimators
{
    private const int Updates = 300;

    /// <summary>The share of a beamwidth around the target in which all power is taken for its own.</summary>
    private const double Gap = 0.2;

    public static Hermitian Sample(IReadOnlyCollection<Complex[]> snapshots)
    {
        var covariance = new Hermitian(snapshots.First().Length);
        foreach (var snapshot in snapshots)
            covariance.AddOuter(1.0 / snapshots.Count, snapshot);
        return covariance;
    }

    /// <summary>The paper's estimate. Between two slots it sees nothing unless every source repeats its waveform.</summary>
    public static Hermitian Stacked(SwitchedArray array, IReadOnlyList<Slot> slots) =>
        AboveNoise(
            Sample([
                .. slots[0]
                    .Snapshots.Select(
                        (_, t) =>
                        {
                            var stacked = new Complex[array.Antennas];
                            foreach (var slot in slots)
                            {
                                for (var k = 0; k < slot.Antennas.Length; k++)
                                    stacked[slot.Antennas[k]] = slot.Snapshots[t][k];
                            }
                            return stacked;
                        }
                    ),
            ])
        );

    /// <summary>The co-array estimate: the mean at each lag, laid out as a Toeplitz matrix.</summary>
    public static Hermitian Coarray(SwitchedArray array, IReadOnlyList<Slot> slots)
    {
        Complex[] sums = new Complex[array.Antennas],
            counts = new Complex[array.Antennas];
        foreach (var slot in slots)
        {
            AddLags(sums, slot.Antennas, slot.Covariance);
            AddLags(counts, slot.Antennas, Hermitian.Of(slot.Antennas.Length, (_, _) => 1));
        }
        return AboveNoise(Hermitian.Of(array.Antennas, (i, j) => sums[i - j] / Math.Max(counts[i - j].Real, 1)));
    }

    /// <summary>
    /// Structured maximum likelihood: R = A·diag(p)·Aᴴ + I on a grid of sines, fitted to the slots' own covariances by the
    /// multiplicative update p ← p·aᴴR⁻¹SR⁻¹a / aᴴR⁻¹a. The target has a sine of its own, with a gap around it, and is left out of
    /// the result: a covariance that holds it makes the weights cancel it.
    /// </summary>
    public static Hermitian Structured(SwitchedArray array, IReadOnlyList<Slot> slots, double lookSine)
    {
        var grid = Scalars.Spaced(-1, 1, Math.Max(201, (int)(25 * array.Length) + 1));
        double[] sines = [lookSine, .. grid.Where(sine => !IsTarget(array, sine, lookSine))];
        var steering = Array.ConvertAll(sines, sine => array.Steering(array.All, sine));
        var powers = new double[sines.Length];
        var (power, target) = (slots.Average(slot => slot.Covariance[0, 0].Real), slots.Min(slot => TargetPower(array, slot, lookSine)));
        Array.Fill(powers, Math.Max(power - target, 0.1) / sines.Length);
        powers[0] = target;
        var lags = new Complex[array.Antennas];
        for (var update = 0; ; update++)
        {
            Array.Clear(lags);
            lags[0] = 1;
            for (var g = 0; g < powers.Length; g++)
            {
                for (var lag = 0; lag < lags.Length; lag++)
                    lags[lag] += powers[g] * steering[g][lag];
            }
            if (update == Updates)
                return Hermitian.Of(array.Antennas, (i, j) => lags[i - j] - powers[0] * steering[0][i - j]);
            Complex[] seen = new Complex[lags.Length],
                expected = new Complex[lags.Length];
            foreach (var slot in slots)
            {
                var inverse = Hermitian.Of(slot.Antennas.Length, (i, j) => lags[slot.Antennas[i] - slot.Antennas[j]]).Inverse();
                Complex[][] columns = [.. slot.Antennas.Select((_, j) => inverse.Row(j).ToArray().Select(Complex.Conjugate).ToArray())];
                var through = Array.ConvertAll(columns, column => slot.Covariance.Times(column));
                AddLags(seen, slot.Antennas, Hermitian.Of(columns.Length, (i, j) => Hermitian.Inner(columns[i], through[j])));
                AddLags(expected, slot.Antennas, inverse);
            }
            for (var g = 0; g < powers.Length; g++)
                powers[g] = Math.Max(powers[g] * Math.Max(Form(seen, steering[g]) / Form(expected, steering[g]), 1e-3), 1e-12);
        }

        static double Form(Complex[] lagSums, Complex[] a) => Math.Max(2 * Hermitian.Inner(a, lagSums).Real - lagSums[0].Real, 1e-300);
    }

    /// <summary>At a pitch of half a wavelength and more, the target has aliases too.</summary>
    public static bool IsTarget(SwitchedArray array, double sine, double lookSine) =>
        Math.Abs(Math.IEEERemainder(sine - lookSine, 1 / array.Spacing)) <= Gap / array.Length;

    /// <summary>Capon's estimate, which includes the little interference and noise that the best weights let through.</summary>
    public static double TargetPower(SwitchedArray array, Slot slot, double lookSine) =>
        1 / slot.Covariance.Loaded(1).Inverse().Form(array.Steering(slot.Antennas, lookSine));

    private static void AddLags(Complex[] sums, int[] antennas, Hermitian matrix)
    {
        for (var i = 0; i < antennas.Length; i++)
        {
            for (var j = 0; j <= i; j++)
                sums[antennas[i] - antennas[j]] += matrix[i, j];
        }
    }

    /// <summary>Raises eigenvalues to the noise floor, since these estimates can be singular or indefinite.</summary>
    private static Hermitian AboveNoise(Hermitian estimate)
    {
        var mended = Hermitian.Identity(estimate.Size);
        foreach (var (value, vector) in estimate.Eigen().Where(pair => pair.Value > 1))
            mended.AddOuter(value - 1, vector);
        return mended;
    }
}
