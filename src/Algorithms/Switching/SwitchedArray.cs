namespace ClusterOpt.Algorithms.Switching;

/// <summary>A uniform line in groups of neighbours. Each group has one front end, which can be switched to any of its antennas.</summary>
/// <param name="Antennas">The antennas in the line.</param>
/// <param name="Spacing">Their pitch, in wavelengths.</param>
/// <param name="GroupSize">Neighbours that share one front end.</param>
public sealed record SwitchedArray(int Antennas, double Spacing = 0.25, int GroupSize = 2)
{
    internal const int MostAntennas = 256;
    private const double LongestLine = 256;

    internal int Groups => Antennas / GroupSize;
    internal double Length => Antennas * Spacing;
    internal int[] All => [.. Enumerable.Range(0, Antennas)];

    /// <summary>A little inside the first null of the full array: 12° for the paper's 16 antennas.</summary>
    internal double DefaultSidelobesBeyond => Math.Round(Scalars.AsinDegrees(Math.Min(0.83 / Length, 0.9)), 1);

    internal double DefaultMainlobeRadius => Math.Round(Scalars.SinDegrees(DefaultSidelobesBeyond), 4);

    internal void Check()
    {
        InvalidJobException.Within(Antennas, 2, MostAntennas, "array.antennas");
        InvalidJobException.Within(GroupSize, 2, 16, "array.group_size");
        InvalidJobException.Unless(Spacing > 0, "array.spacing", $"must be positive, not {Spacing}");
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
    internal Complex[] Steering(int[] antennas, double sine) => Array.ConvertAll(antennas, antenna => Phasors.Of(antenna * Spacing * sine));

    internal Layout Layout(SparseArray array) => new([.. array.Antennas.Select(antenna => new Point(antenna * Spacing, 0))], array.Weights);

    /// <summary>The antenna with the largest share in each group.</summary>
    internal int[] Round(ReadOnlySpan<double> shares)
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

/// <summary>A switched array in one of its states.</summary>
/// <param name="Antennas">Those that are switched on, counting from 0.</param>
/// <param name="Weights">Their weights, as applied.</param>
public sealed record SparseArray(int[] Antennas, Complex[] Weights);
