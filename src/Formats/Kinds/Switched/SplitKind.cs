using ClusterOpt.Algorithms.Switching.Split;
using ClusterOpt.Formats.Jobs;
using ClusterOpt.Formats.Reports;
using ClusterOpt.Formats.Results;

namespace ClusterOpt.Formats.Kinds.Switched;

internal sealed class SplitKind : JobKind
{
    public const int PaperLevel = -15;

    public override string Name => "split";

    public override string[] Methods => SwitchedKeys.SplitMethods;

    protected override Key[] Keys =>
        [
            SwitchedKeys.Array,
            SwitchedKeys.Target,
            SwitchedKeys.Beyond,
            SwitchedKeys.Level(PaperLevel).For("dcsa"),
            SwitchedKeys.Rho.For("dcsa"),
        ];

    public override Problem Build(Section job)
    {
        var array = SwitchedKeys.ReadArray(job);
        var split = new SplitJob(array, SwitchedKeys.ReadLook(job, array, job["target"].Number), job.Seed);
        return Problem.Of(
            SwitchedKeys.ReadSplit(job, job.Method, split, job.Find("sidelobe_level")?.Number ?? 0, job.Find("rho")?.Number ?? 0),
            draft => Measure(split, draft)
        );
    }

    private static Design Measure(SplitJob job, ArraySplit split)
    {
        var arrays = split
            .Arrays.Select(array => new
            {
                array.Antennas,
                array.Weights,
                PeakSidelobeDb = job.Look.PeakDb(job.Array.Layout(array)),
                ArrayMetrics
                    .WithoutSidelobes(job.Array.Layout(array), null, Direction.FromSines(new Point(job.Look.Sine, 0)))
                    .TaperEfficiency,
            })
            .ToArray();
        var peak = arrays.Max(array => array.PeakSidelobeDb);
        (string, Algorithms.Switching.SparseArray)[] named = [.. split.Arrays.Select((array, m) => ($"array {m}", array))];
        return new Design(
            Json.Object(
                new
                {
                    PeakSidelobeDb = peak,
                    Arrays = arrays.Length,
                    TaperEfficiency = arrays.Min(array => array.TaperEfficiency),
                }
            ),
            Json.Object(new { Arrays = arrays })
        )
        {
            Headlines = [new("arrays"), new("peak_sidelobe_db"), new("taper_efficiency")],
            Notes = [.. arrays.Select((array, m) => $"Array {m}: {string.Join(", ", array.Antennas)}")],
            Figures = () => [SwitchedFigures.Layout(job.Array, named), SwitchedFigures.Patterns(job.Array, named, peak, [])],
        };
    }
}
