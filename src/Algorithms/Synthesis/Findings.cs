namespace ClusterOpt.Algorithms.Synthesis;

/// <summary>A design with its true figures, and the dB by which they miss the job's goals.</summary>
internal sealed record Match(Layout Layout, double Nmse, double SidelobeDb, double Excess)
{
    /// <summary>From pursuit: the NMSE before its last refinement, and after each step of that.</summary>
    public double[]? Refinements { get; init; }

    public CountPoint Point => new(Layout.Count, Nmse, SidelobeDb);
}

/// <summary>What a unit found: its best design, and the figures of others on the way.</summary>
internal sealed record Findings(Match? Best, CountPoint[] Curve)
{
    public static readonly Findings None = new(null, []);

    public static Findings Of(SynthesisJob job, IReadOnlyCollection<Match> matches) =>
        new(job.Best(matches), [.. matches.Select(match => match.Point)]);

    /// <summary>The better design, and the lowest NMSE at each count.</summary>
    public Findings With(SynthesisJob job, Findings other) =>
        new(
            job.Best([Best, other.Best]),
            [.. Curve.Concat(other.Curve).OrderBy(point => (point.Elements, point.Nmse)).DistinctBy(point => point.Elements)]
        );

    /// <summary>A stage that adds each unit's findings to these.</summary>
    public Stage<TState> Extend<TState>(SynthesisJob job, string name, int units, Func<Unit, Findings> run, Func<Findings, TState> close) =>
        Stage.Fold(
            name,
            units,
            run,
            () => new[] { this },
            (all, found) => all[0] = all[0].With(job, found),
            all => close(all[0]),
            found => job.Score(found.Best)
        ) with
        {
            Anytime = true,
        };
}
