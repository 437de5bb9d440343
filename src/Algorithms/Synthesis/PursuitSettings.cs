namespace ClusterOpt.Algorithms.Synthesis;

/// <summary>The method of Yang et al., "Low-complexity Sparse Array Synthesis Based on Off-grid Compressive Sensing".</summary>
public sealed record PursuitSettings
{
    /// <summary>Branches tried for each atom: 1 for OMP, and more for LAOMP.</summary>
    public int LookAhead { get; init; } = 1;

    /// <summary>The pitch of the candidate grid. Without it, the reference's own sites are the candidates.</summary>
    public double? CandidateSpacing { get; init; }

    /// <summary>Off-grid iterations, the paper's J.</summary>
    public int Refinements { get; init; } = 10;

    /// <summary>The share of each off-grid step that is taken, the paper's κ.</summary>
    public double LearningRate { get; init; } = 1;

    internal void Check()
    {
        InvalidJobException.Within(LookAhead, 1, 1000, "look_ahead");
        InvalidJobException.Within(CandidateSpacing, 1e-3, 1e4, "candidate_spacing");
        InvalidJobException.Within(Refinements, 0, 1000, "refinements");
        InvalidJobException.Within(LearningRate, 1e-3, 2, "learning_rate");
    }
}
