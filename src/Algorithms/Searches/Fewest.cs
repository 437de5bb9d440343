namespace ClusterOpt.Algorithms.Searches;

/// <summary>What a search for the fewest elements aims at.</summary>
/// <param name="GoalDb">The ranking level to meet.</param>
/// <param name="LevelDb">About the sidelobe level that this stands for.</param>
/// <param name="Count">Fewer elements than this cannot have the gain that is asked.</param>
internal sealed record Fewest(double GoalDb, double LevelDb, int Count)
{
    /// <summary>Coupling may add about this many dB to an array's gain.</summary>
    private const double CouplingGainDb = 1;

    /// <summary>Null unless the job asks for the fewest.</summary>
    public static Fewest? Of(Specification specification, double? maxSidelobeDb, bool underEnvelope)
    {
        if (maxSidelobeDb is null && !underEnvelope)
            return null;
        var (gain, eirp) = TaperLimits.Needed(specification, specification.Service.Coupling is null ? 0 : -CouplingGainDb);
        var count = (int)Math.Min(Math.Ceiling(Math.Max(gain, eirp) * (1 - 1e-9)), 1e9);
        var lowest = specification.Envelope is { IsAbsolute: false } envelope ? envelope.Points.Min(point => point.Y) : -15;
        return new(maxSidelobeDb ?? 0, maxSidelobeDb ?? lowest, count);
    }
}
