namespace ClusterOpt.Algorithms.Switching;

/// <summary>A source to reject.</summary>
/// <param name="Angle">Degrees from broadside.</param>
/// <param name="InrDb">Its power over the noise.</param>
public sealed record Interferer(double Angle, double InrDb);

/// <summary>A target and interferers in white noise of unit power.</summary>
/// <param name="Target">The look direction, in degrees from broadside.</param>
/// <param name="SnrDb">The target's power at one antenna.</param>
/// <param name="Interferers">The other sources.</param>
public sealed record Scene(double Target, double SnrDb, params Interferer[] Interferers)
{
    /// <summary>Of any two interferers.</summary>
    public double Correlation { get; init; }

    internal void Check(string key)
    {
        InvalidJobException.Within(Target, -90, 90, $"{key}.target");
        InvalidJobException.Within(SnrDb, -60, 60, $"{key}.snr");
        InvalidJobException.Within(Correlation, 0, 1, "correlation");
        InvalidJobException.Unless(
            Interferers.All(one => Math.Abs(one.Angle) <= 90 && one.InrDb is >= -60 and <= 80),
            $"{key}.interferers",
            "need angles within ±90 degrees, and powers from -60 to 80 dB"
        );
    }

    internal Reception At(SwitchedArray array)
    {
        var covariance = Hermitian.Identity(array.Antennas);
        foreach (var source in InterferenceSources(array, array.All))
            covariance.AddOuter(1, source);
        return new Reception(array, covariance, Target, SnrDb);
    }

    /// <summary>Random snapshots from these antennas. The waveforms have a stream of their own, so that they can be repeated.</summary>
    internal IEnumerable<Complex[]> Snapshots(SwitchedArray array, int[] antennas, int count, RandomStream waveforms, RandomStream noise)
    {
        Complex[][] sources = [Source(array, antennas, Target, Scalars.FromAmplitudeDb(SnrDb)), .. InterferenceSources(array, antennas)];
        for (var t = 0; t < count; t++)
        {
            var snapshot = Array.ConvertAll(antennas, _ => noise.ComplexNormal());
            foreach (var source in sources)
            {
                var amplitude = waveforms.ComplexNormal();
                for (var k = 0; k < snapshot.Length; k++)
                    snapshot[k] += amplitude * source[k];
            }
            yield return snapshot;
        }
    }

    private static Complex[] Source(SwitchedArray array, int[] antennas, double angle, Complex amplitude) =>
        [.. array.Steering(antennas, Scalars.SinDegrees(angle)).Select(response => response * amplitude)];

    /// <summary>
    /// Independent unit waveforms drive these: one for each interferer, and one that all share at fixed, unrelated phases.
    /// </summary>
    private List<Complex[]> InterferenceSources(SwitchedArray array, int[] antennas)
    {
        const double GoldenTurn = 0.3819660112501051;
        List<Complex[]> sources =
        [
            .. Interferers.Select(one =>
                Source(array, antennas, one.Angle, Math.Sqrt(1 - Correlation) * Scalars.FromAmplitudeDb(one.InrDb))
            ),
        ];
        if (Correlation > 0 && Interferers.Length > 0)
        {
            sources.Add(
                Interferers
                    .Select(
                        (one, i) =>
                            Source(
                                array,
                                antennas,
                                one.Angle,
                                Math.Sqrt(Correlation) * Scalars.FromAmplitudeDb(one.InrDb) * Phasors.Of(i * GoldenTurn)
                            )
                    )
                    .Aggregate((sum, next) => [.. sum.Zip(next, Complex.Add)])
            );
        }
        return sources;
    }
}

/// <summary>What the full array receives: the covariance of all but the target, and the target's angle and power.</summary>
internal sealed record Reception(SwitchedArray Array, Hermitian Covariance, double Target, double SnrDb)
{
    public Complex[] Steering(int[] antennas) => Array.Steering(antennas, Scalars.SinDegrees(Target));

    /// <summary>aᴴR⁻¹a, which is the SINR with Capon weights over the SNR.</summary>
    public double Gain(int[] antennas) => Covariance.Among(antennas).Inverse().Form(Steering(antennas));

    public double SinrDb(double gain) => SnrDb + Scalars.PowerDb(gain);

    public double SinrDb(SparseArray array)
    {
        Complex[] w = [.. array.Weights.Select(Complex.Conjugate)];
        return SinrDb(Hermitian.Inner(w, Steering(array.Antennas)).Power() / Covariance.Among(array.Antennas).Form(w));
    }

    public SparseArray Capon(int[] antennas) => new(antennas, Beamformers.Capon(Covariance.Among(antennas), Steering(antennas)));

    public SparseArray Combined(int[] antennas, SidelobeGoal goal) =>
        new(antennas, Beamformers.Combined(Array, antennas, goal, Covariance.Among(antennas)));
}
