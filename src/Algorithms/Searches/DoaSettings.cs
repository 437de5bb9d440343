namespace ClusterOpt.Algorithms.Subarrays;

/// <summary>A simulation of direction finding, with one source and one snapshot a trial.</summary>
/// <param name="SnrsDb">SNRs per element.</param>
/// <param name="Trials">Trials at each.</param>
/// <param name="CapDegrees">Sources are uniform over a spherical cap of this half-angle.</param>
public sealed record DoaSettings(double[] SnrsDb, int Trials, double CapDegrees)
{
    internal void Check()
    {
        InvalidJobException.Unless(
            SnrsDb.Length > 0 && SnrsDb.All(snr => Math.Abs(snr) <= 60),
            "doa.snr",
            "needs values from -60 to 60 dB"
        );
        InvalidJobException.Within(Trials, 2, 10_000_000, "doa.trials");
        InvalidJobException.Within(CapDegrees, 1, 80, "doa.cap");
    }
}

/// <summary>The paper's two measures of the error's covariance, each beside its Cramér-Rao bound.</summary>
/// <param name="SnrDb">The SNR per element.</param>
/// <param name="Rmse">√trace, which is the RMSE in sine space.</param>
/// <param name="RmseBound">Its bound.</param>
/// <param name="RootDeterminant">√determinant.</param>
/// <param name="RootDeterminantBound">Its bound.</param>
public sealed record DoaPoint(double SnrDb, double Rmse, double RmseBound, double RootDeterminant, double RootDeterminantBound);
