namespace ClusterOpt.Algorithms.Subarrays;

/// <summary>The method of Gupta et al., "On beam design for sparse arrays of subarrays".</summary>
public sealed record TreeSettings
{
    /// <summary>Sites along x.</summary>
    public int Columns { get; init; } = 100;

    /// <summary>Sites along y.</summary>
    public int Rows { get; init; } = 100;

    /// <summary>The side of a pruning bin, in square wavelengths.</summary>
    public double BinSize { get; init; } = 0.2;

    /// <summary>Layouts kept in each bin.</summary>
    public int PerBin { get; init; } = 2;

    /// <summary>The weights of the paper's cost.</summary>
    public (double Beamwidth, double Sidelobe, double Eccentricity) Cost { get; init; } = (0.5, 0.5, 0.5);

    /// <summary>Whether the tree starts from every site, or from nine.</summary>
    public bool EverySiteIsARoot { get; init; }

    /// <summary>The trace of the centres' covariance is largest with half of them in each of two opposite corners.</summary>
    internal int BinsPerSide(SiteGrid sites) =>
        (int)Math.Min((sites.Position(sites.Count - 1) - sites.Position(0)).LengthSquared / 4 / BinSize + 2, 1e6);

    internal void Check()
    {
        InvalidJobException.Within(Columns, 1, PrefixTreeSearch.MostSitesPerSide, "sites");
        InvalidJobException.Within(Rows, 1, PrefixTreeSearch.MostSitesPerSide, "sites");
        InvalidJobException.Within(BinSize, 1e-6, 1e9, "bin_size");
        InvalidJobException.Within(PerBin, 1, 10_000_000, "per_bin");
    }
}
