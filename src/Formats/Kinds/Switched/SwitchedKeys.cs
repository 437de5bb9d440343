using ClusterOpt.Algorithms.Switching;
using ClusterOpt.Formats.Keys;

namespace ClusterOpt.Formats.Kinds.Switched;

/// <summary>Keys that split, selection and switching share.</summary>
internal static class SwitchedKeys
{
    public static readonly string[] SplitMethods = ["swap", "dcsa", "exhaustive"],
        SelectionMethods = ["branch-and-bound", "rasa"];

    public static readonly Key Array = new Key(
        "array",
        new Mapping(
            new Key("antennas", new Whole(2, SwitchedArray.MostAntennas), "The antennas in the line.").Required,
            new Key("spacing", new Length(), "Their pitch.", "0.25"),
            new Key("group_size", new Whole(2, 16), "Neighbours that share one front end.", "2")
        ),
        "The switched array."
    ).Required;

    public static readonly Key Target = new("target", Real.Degrees(-90, 90), "The look direction.", "0");

    public static readonly Key Snr = new("snr", Real.Decibels(-60, 60), "The target's power at one antenna, over unit noise.", "0");

    public static readonly Key Interferers = new(
        "interferers",
        new ListOf(
            new Mapping(
                new Key("angle", Real.Degrees(-90, 90), "Its direction.").Required,
                new Key("inr", Real.Decibels(-60, 80), "Its power over the noise.").Required
            ),
            0,
            100
        ),
        "Sources to reject."
    );

    public static readonly Key Beyond = new("sidelobes_beyond", Real.Degrees(0.01, 180), "Sidelobes begin this far from the target.");

    public static readonly Key Mainlobe = new(
        "mainlobe_radius",
        new Real(1e-4, 2),
        "Or this far from it in sine space. With neither, they begin near the full array's first null."
    );

    public static readonly Key Beta = new("beta", new Real(1e-6, 1e6), "The weight of the sidelobe goal in combined weights.", "1");

    public static readonly Key Rho = new("rho", new Real(1e-6, 1e6), "The weight of the penalty that forces one antenna per group.", "1");

    public static Key Level(int fallback) =>
        new("sidelobe_level", Real.Decibels(-100, 0), "The level that the paper's least-squares fit aims at.", $"{fallback}");

    public static SwitchedArray ReadArray(Section job)
    {
        var array = new SwitchedArray(job["array"]["antennas"].Int, job["array"]["spacing"].Number, job["array"]["group_size"].Int);
        array.Check();
        return array;
    }

    /// <summary>Writes the default into the job: as an angle at broadside, and in sine space for a steered beam, which is wider.</summary>
    public static double? ReadBeyond(Section job, SwitchedArray array, params double[] targets)
    {
        if (job.Find("sidelobes_beyond") is null && job.Find("mainlobe_radius") is null)
        {
            if (targets.All(target => target == 0))
                job.Node["sidelobes_beyond"] = array.DefaultSidelobesBeyond;
            else
                job.Node["mainlobe_radius"] = array.DefaultMainlobeRadius;
        }
        return job.Find("sidelobes_beyond")?.Number;
    }

    public static Scene ReadScene(Section scene) =>
        new(
            scene["target"].Number,
            scene["snr"].Number,
            [.. scene.Find("interferers")?.Items.Select(one => new Interferer(one["angle"].Number, one["inr"].Number)) ?? []]
        );
}
