namespace ClusterOpt.Algorithms.Switching.Selection;

/// <summary>How antennas are selected.</summary>
public enum SelectionMethod
{
    /// <summary>The best selection, with a proof or a gap.</summary>
    BranchAndBound,

    /// <summary>The paper's Algorithm 2.</summary>
    Rasa,
}

/// <summary>Which antenna of each group gives the best SINR?</summary>
public sealed record SelectionJob : SwitchedJob<SelectionDesign>
{
    internal const int PaperLevel = -5;
    private const double NoiseSpread = 4;

    /// <summary>A selection from this array for this scene.</summary>
    public SelectionJob(SwitchedArray array, Scene scene)
        : base(array, PaperLevel) => Scene = scene;

    /// <summary>The target, and the interferers unless there is a <see cref="Covariance"/>.</summary>
    public Scene Scene { get; }

    /// <summary>A measured covariance of interference and noise, x·xᴴ, in place of the scene's interferers.</summary>
    public Complex[,]? Covariance { get; init; }

    /// <summary>The noise power in that covariance, which SNR and SINR refer to. By default, from the lowest eigenvalues.</summary>
    public double? NoisePower { get; init; }

    /// <summary>A selection of the user's own, whose SINR is reported beside the one found.</summary>
    public int[]? Given { get; init; }

    /// <summary>Whether combined weights leave sidelobes below the level alone. As the paper prints it, they pull them up to it.</summary>
    public bool LevelIsCeiling { get; init; }

    /// <summary>The search to run.</summary>
    public SelectionMethod Method { get; init; }

    /// <summary>The weight of the sidelobe goal in combined weights.</summary>
    public double Beta { get; init; } = 1;

    /// <summary>After this many nodes, the gap is reported in place of a proof. By default, about half a minute of work.</summary>
    public int? MaxNodes { get; init; }

    internal int DefaultNodes => BranchAndBound.DefaultNodes(Array, Covariance is null ? Scene.Interferers.Length : Array.Antennas);
    internal SidelobeGoal Goal => new(LookAt(Scene.Target), SidelobeLevelDb, Beta) { IsCeiling = LevelIsCeiling };
    internal override int? DefaultStarts => Method == SelectionMethod.Rasa ? null : BranchAndBound.DefaultStarts;

    internal Reception Reception =>
        Covariance is { } given && Noise is { } noise
            ? new(Array, Hermitian.Of(Array.Antennas, (i, j) => given[i, j] / noise), Scene.Target, Scene.SnrDb)
            : Scene.At(Array);

    /// <summary>Few snapshots spread the noise's eigenvalues, so it is the median of those within a factor of the lowest.</summary>
    internal double? Noise => Covariance is null ? null : NoisePower ?? Floor(Eigenvalues(Covariance));

    internal override void Check()
    {
        CheckArray(Scene.Target);
        Scene.Check("scene");
        InvalidJobException.Within(Beta, 1e-6, 1e6, "beta");
        InvalidJobException.Within(MaxNodes, 1, 100_000_000, "max_nodes");
        InvalidJobException.Within(NoisePower, 1e-100, 1e100, "scene.noise");
        InvalidJobException.Unless(
            Given?.Order().Select(antenna => antenna < 0 ? -1 : antenna / Array.GroupSize).SequenceEqual(Enumerable.Range(0, Array.Groups))
                != false,
            "given",
            $"must name one antenna of each of the {Array.Groups} groups, counting from 0"
        );
        if (Covariance is not { } given)
            return;
        InvalidJobException.Unless(Scene.Interferers.Length == 0, "scene", "give interferers or a covariance, not both");
        InvalidJobException.Unless(
            given.GetLength(0) == Array.Antennas
                && given.GetLength(1) == Array.Antennas
                && Array.All.All(i =>
                    Array.All.All(j => (given[i, j] - Complex.Conjugate(given[j, i])).Magnitude <= 1e-5 * (given[i, i] + given[j, j]).Real)
                )
                && Eigenvalues(given)[0] > 0,
            "scene.covariance",
            $"must be {Array.Antennas} by {Array.Antennas}, Hermitian and positive definite"
        );
    }

    private protected override Problem<SelectionDesign> Choose()
    {
        var reception = Reception;
        SelectionDesign Measured(SelectionDraft draft) => new(this, reception, draft);
        return Method == SelectionMethod.Rasa
            ? Of(new Rasa(reception, Goal, Rho, Seed), Measured)
            : Of(new BranchAndBound(reception, StartsInUse, MaxNodes ?? DefaultNodes, Seed), Measured);
    }

    private static double Floor(double[] eigenvalues) =>
        Scalars.Quantile(eigenvalues.Where(value => value <= NoiseSpread * eigenvalues[0]), 0.5);

    private double[] Eigenvalues(Complex[,] covariance)
    {
        var scale = Math.Max(Array.All.Max(i => covariance[i, i].Magnitude), 1e-300);
        return [.. Hermitian.Of(Array.Antennas, (i, j) => covariance[i, j] / scale).Eigen().Select(pair => pair.Value * scale)];
    }
}
