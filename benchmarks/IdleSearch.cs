namespace ClusterOpt.Benchmarks;

internal sealed record Draw(double Cost) : IRanked;

/// <summary>So many units that each draw a number, of which the lowest is kept.</summary>
internal sealed class IdleSearch(int units) : Search<Draw[], Draw>(0)
{
    public override Objective Objective => new("draw", "");

    public override Draw[] Initial => [];

    public static IdleSearch Open(JobBundle job) => new(int.Parse(job.Text, System.Globalization.CultureInfo.InvariantCulture));

    public override Stage<Draw[]>? Plan(Draw[] state) =>
        state.Length > 0 ? null : Stage.KeepBest("idling", units, unit => new Draw(unit.Random.Uniform()), state, 1, best => best);

    public override Draw? Best(Draw[] state) => state.FirstOrDefault();
}
