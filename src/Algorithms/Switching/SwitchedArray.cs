namespace ClusterOpt.Algorithms.Switching;

/// <summary>A uniform line in groups of neighbours. Each group has one front end, which can be switched to any of its antennas.</summary>
internal sealed record SwitchedArray(int Antennas, double Spacing, int GroupSize)
{
    public const int MostAntennas = 256;
    private const double LongestLine = 256;

    public int Groups => Antennas / GroupSize;
    public double Length => Antennas * Spacing;
    public int[] All => [.. Enumerable.Range(0, Antennas)];

    /// <summary>A little inside the first null of the full array: 12° for the paper's 16 antennas.</summary>
    public double DefaultSidelobesBeyond => Math.Round(Scalars.AsinDegrees(Math.Min(0.83 / Length, 0.9)), 1);

    public void Check()
    {
        InvalidJobException.Unless(
            Antennas >= GroupSize && Antennas % GroupSize == 0,
            "array.antennas",
            $"groups of {GroupSize} do not divide {Antennas} antennas; use a multiple of group_size, "
                + $"such as {(Antennas / GroupSize + 1) * GroupSize}"
        );
        InvalidJobException.Unless(
            Length <= LongestLine,
            "array.spacing",
            $"the line is {Length:0.#} wavelengths long, past the limit of {LongestLine}"
        );
    }

    /// <summary>These antennas' responses to a wave from this sine, with the phase centre at antenna 0.</summary>
    public Complex[] Steering(int[] antennas, double sine) => Array.ConvertAll(antennas, antenna => Phasors.Of(antenna * Spacing * sine));

    public Layout Layout(SparseArray array) => new([.. array.Antennas.Select(antenna => new Point(antenna * Spacing, 0))], array.Weights);

    /// <summary>The antenna with the largest share in each group.</summary>
    public int[] Round(ReadOnlySpan<double> shares)
    {
        var chosen = new int[Groups];
        for (var antenna = 0; antenna < Antennas; antenna++)
        {
            if (antenna % GroupSize == 0 || shares[antenna] > shares[chosen[antenna / GroupSize]])
                chosen[antenna / GroupSize] = antenna;
        }
        return chosen;
    }
}

/// <summary>The antennas that are switched on, and their weights as applied.</summary>
internal sealed record SparseArray(int[] Antennas, Complex[] Weights);
