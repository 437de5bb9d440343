namespace ClusterOpt.Algorithms.Tiling;

/// <summary>Rectangular groups of the tiles' size, with amplitudes that were searched as the tiles' were.</summary>
/// <param name="Columns">A group's sites along x.</param>
/// <param name="Rows">Those along y.</param>
/// <param name="Channels">The number of groups. Those at the aperture's edge may be short of sites.</param>
/// <param name="PeakSidelobeDb">Their level in the same service.</param>
public sealed record RegularGroups(int Columns, int Rows, int Channels, double PeakSidelobeDb)
{
    /// <summary>Under an envelope, their margin to it.</summary>
    internal double? EnvelopeMarginDb { get; init; }

    internal double? GainDbi { get; init; }
}

/// <summary>The tiles, and the array that they make. Its layout has the sites in their order, each with its tile's amplitude.</summary>
public sealed class TilingDesign : ArrayDesign
{
    /// <summary>Regular groups' level is their grating lobe's, which amplitudes change little.</summary>
    private const int RegularEvaluations = 50;

    internal TilingDesign(TilingJob job, TileChoice choice)
        : base(job.Geometry, Scaled(choice.Amplitudes), job.With(new(choice.Channels)), job.Errors, job.Seed)
    {
        var members = new Channels(choice.Channels).Members;
        (Sites, Channels) = (job.Allowed, choice.Channels);
        Tiles = Array.ConvertAll(members, tile => Array.ConvertAll(tile, site => job.Allowed[site]));
        Outlines = [.. members.SelectMany(job.Lattice.Outlines)];
        Regular = RegularOf(job, (int)Math.Round((double)job.Allowed.Length / members.Length));
    }

    /// <summary>Each element's index into the job's sites.</summary>
    public IReadOnlyList<int> Sites { get; }

    /// <summary>Each tile's sites.</summary>
    public IReadOnlyList<IReadOnlyList<int>> Tiles { get; }

    /// <summary>Each element's index into the tiles.</summary>
    public IReadOnlyList<int> Channels { get; }

    /// <summary>What the tiles are compared with.</summary>
    public RegularGroups Regular { get; }

    internal Point[][] Outlines { get; }

    private static Complex[] Scaled(double[] amplitudes)
    {
        var largest = amplitudes.Max();
        return Array.ConvertAll(amplitudes, amplitude => (Complex)(amplitude / largest));
    }

    private static RegularGroups RegularOf(TilingJob job, int size)
    {
        var shapes = Enumerable
            .Range(1, size)
            .Where(across => size % across == 0 && (across == size || !job.Geometry.IsLine) && (across == 1 || !job.Geometry.IsColumn))
            .Select(across => (Columns: across, Channels: new Channels(job.Lattice.Blocks(across, size / across))))
            .Select(blocks => (blocks.Columns, blocks.Channels, Smooth: new AmplitudeDescent(job, blocks.Channels).Smooth()))
            .ToArray();

        // In a symmetric job two shapes tie but for rounding, so the narrower is taken.
        var lowest = shapes.Min(blocks => blocks.Smooth.Peak);
        var (columns, channels, smooth) = shapes.First(blocks => blocks.Smooth.Peak - lowest <= 1e-4 * Math.Abs(lowest));
        var descent = new AmplitudeDescent(job, channels);
        var (array, specification) = (descent.Drive(descent.Improve(smooth.Amplitudes, RegularEvaluations)), job.With(channels));
        double LevelDb(Specification asked) => Ranking.SearchedDb(asked, array, Thoroughness.Exact);
        return new(columns, size / columns, channels.Count, LevelDb(specification.WithoutEnvelope))
        {
            EnvelopeMarginDb = specification.Envelope is null ? null : -LevelDb(specification),
            GainDbi = job.Service.NamesGain ? GainFigures.Of(array, specification).GainDbi : null,
        };
    }
}
