using ClusterOpt.Algorithms.Switching;
using ClusterOpt.Algorithms.Switching.Split;
using ClusterOpt.Formats.Keys;
using ClusterOpt.Formats.Reports;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Kinds.Switched;

internal sealed class SplitKind : JobKind
{
    public override string Name => "split";

    public override string[] Methods => SwitchedKeys.SplitMethods;

    protected override Key[] Keys =>
        [
            SwitchedKeys.Array,
            SwitchedKeys.Target,
            SwitchedKeys.Beyond,
            SwitchedKeys.Mainlobe,
            SharedKeys.MinEfficiency,
            SwitchedKeys.Level(SplitJob.PaperLevel).For("dcsa"),
            SwitchedKeys.Rho.For("dcsa"),
        ];

    public override Problem Build(Section job)
    {
        var array = SwitchedKeys.ReadArray(job);
        var split = new SplitJob(array)
        {
            Target = job["target"].Number,
            SidelobesBeyond = SwitchedKeys.ReadBeyond(job, array, job["target"].Number),
            MainlobeRadius = job.Find("mainlobe_radius")?.Number,
            MinEfficiency = job["min_efficiency"].Number,
            Method = job["method"].As<SplitMethod>(),
            SidelobeLevelDb = job.Find("sidelobe_level")?.Number ?? SplitJob.PaperLevel,
            Rho = job.Find("rho")?.Number ?? 1,
        };
        return Problem.Of(job, split, design => Present(split, design));
    }

    private static Presentation Present(SplitJob job, SplitDesign design)
    {
        var (arrays, peak) = (design.Arrays, design.PeakSidelobeDb);
        (string, SparseArray)[] named = [.. arrays.Select((array, m) => ($"array {m}", new SparseArray(array.Antennas, array.Weights)))];
        return new Presentation(
            Json.Object(
                new
                {
                    design.PeakSidelobeDb,
                    Arrays = arrays.Count,
                    design.TaperEfficiency,
                },
                new
                {
                    design.ProvedOptimal,
                    design.GapDb,
                    design.Nodes,
                }
            ),
            Json.Object(new { design.Arrays })
        )
        {
            Headlines =
            [
                new("arrays"),
                new("peak_sidelobe_db"),
                new("taper_efficiency", AtLeast: job.MinEfficiency),
                new("proved_optimal"),
            ],
            Notes = [.. arrays.Select((array, m) => $"Array {m}: {string.Join(", ", array.Antennas)}")],
            OwnBeams = () => SwitchedFigures.Beams(job.Array, named, job.Target),
            Figures = () => [SwitchedFigures.Layout(job.Array, named), SwitchedFigures.Patterns(job.Array, named, peak, [])],
        };
    }
}
