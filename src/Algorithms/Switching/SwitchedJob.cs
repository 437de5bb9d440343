namespace ClusterOpt.Algorithms.Switching;

/// <summary>A job for a switched array, after Wang, Greco and Gini.</summary>
/// <typeparam name="TDesign">The answer, with its figures.</typeparam>
public abstract record SwitchedJob<TDesign> : DesignJob<TDesign>
    where TDesign : Design
{
    private protected SwitchedJob(SwitchedArray array, double sidelobeLevelDb) => (Array, SidelobeLevelDb) = (array, sidelobeLevelDb);

    /// <summary>The switched array.</summary>
    public SwitchedArray Array { get; }

    /// <summary>Sidelobes begin this many degrees from the target.</summary>
    public double? SidelobesBeyond { get; init; }

    /// <summary>Or this far from it in sine space. With neither, they begin near the full array's first null.</summary>
    public double? MainlobeRadius { get; init; }

    /// <summary>The level that the paper's least-squares fit aims at.</summary>
    public double SidelobeLevelDb { get; init; }

    /// <summary>The weight of the paper's penalty that forces one antenna per group.</summary>
    public double Rho { get; init; } = 1;

    internal Look LookAt(double target) =>
        new(target, SidelobesBeyond ?? Array.DefaultSidelobesBeyond)
        {
            Radius = MainlobeRadius ?? (SidelobesBeyond is null && target != 0 ? Array.DefaultMainlobeRadius : null),
        };

    private protected void CheckArray(params IEnumerable<double> targets)
    {
        Array.Check();
        InvalidJobException.Within(SidelobesBeyond, 0.01, 180, "sidelobes_beyond");
        InvalidJobException.Within(MainlobeRadius, 1e-4, 2, "mainlobe_radius");
        InvalidJobException.Unless(SidelobesBeyond is null || MainlobeRadius is null, "mainlobe_radius", "give it or sidelobes_beyond");
        InvalidJobException.Within(SidelobeLevelDb, -100, 0, "sidelobe_level");
        InvalidJobException.Within(Rho, 1e-6, 1e6, "rho");
        foreach (var target in targets)
        {
            InvalidJobException.Within(target, -90, 90, "target");
            LookAt(target).Check();
        }
    }
}
