using ClusterOpt.Algorithms.Imaging;
using ClusterOpt.Formats.Geometry;
using ClusterOpt.Formats.Keys;

namespace ClusterOpt.Formats.Kinds;

internal sealed class ImagingKind : JobKind
{
    private const string Descent = "gradient-descent",
        Closed = "closed-form";
    private const int MostCoarrayPoints = 10_000;

    public override string Name => "imaging";

    public override string[] Methods => ["levenberg-marquardt", Descent, Closed];

    protected override Key[] Keys =>
        [
            new("array", ArraySource.Shape(ImagingJob.MostElements), "Elements that both transmit and receive."),
            new("transmit", ArraySource.Shape(ImagingJob.MostElements), "In place of array: the transmitters."),
            new Key("receive", ArraySource.Shape(ImagingJob.MostElements), "The receivers.").When("transmit").Required,
            new Key(
                "psf",
                new Mapping(
                    new Key("taper", SharedKeys.Taper.Shape, "A taper on the half-wave sum co-array."),
                    new Key("file", new FileName(), "Or samples: angle, re, im for a line, and u, v, re, im for a plane.")
                ),
                "The desired point spread function."
            ).Required,
            new(
                "angles",
                new Either(new Whole(2, ImagingJob.MostDirections), ListOf.Pair(new Whole(1, ImagingJob.MostDirections))),
                "Angles over ±90° at which a taper is fitted, along each axis. By default, enough for the co-array."
            ),
            new(
                "images",
                new Whole(1, ImagingJob.MostImages),
                "The number of images. Without it, the fewest that meet the tolerance are found."
            ),
            new("tolerance", new Real(1e-13, 1), "A goal for the relative error."),
            new("phase_bits", new Whole(1, 16), "The bits of each phase shifter. Without it, phases are exact."),
            new Key("step_size", new Real(1e-12, 1e3), "The paper's mu.", "0.001").For(Descent),
            new Key("steps", new Whole(1, 100_000_000), "The most steps of one start.", "10000").For(Descent),
        ];

    public override Problem Build(Section job)
    {
        var source = job.OneOf("array", "transmit");
        var transmit = ArraySource.Read(job[source], ImagingJob.MostElements).Positions;
        var receive = job.Find("receive") is { } own ? ArraySource.Read(own, ImagingJob.MostElements).Positions : transmit;
        var (columns, rows) = DesiredPsf.CoarraySize(transmit, receive);
        if ((long)columns * rows > MostCoarrayPoints)
            throw job[source]
                .Error(
                    $"its half-wave sum co-array has {columns} by {rows} points, past the limit of {MostCoarrayPoints}; check the units"
                );
        var imaging = new ImagingJob(transmit, receive, ReadPsf(job, transmit, receive))
        {
            Images = job.Find("images")?.Int,
            Tolerance = job.Find("tolerance")?.Number,
            PhaseBits = job.Find("phase_bits")?.Int,
            Method = job.Method switch
            {
                Descent => ImagingMethod.GradientDescent(job["step_size"].Number, job["steps"].Int),
                Closed => ImagingMethod.ClosedForm,
                _ => ImagingMethod.LevenbergMarquardt,
            },
        };
        return Problem.Of(job, imaging, design => new ImagingPresenter(imaging, design).Present());
    }

    private static DesiredPsf ReadPsf(Section job, Point[] transmit, Point[] receive)
    {
        var isLine = ImagingJob.LieOnALine(transmit, receive);
        if (job["psf"].OneOf("taper", "file") == "file")
        {
            if (job.Find("angles") is { } unused)
                throw unused.Error("the file gives the directions; remove this key");
            var (psf, note) = job["psf"]["file"].Reading(file => PsfFile.Read(file, isLine));
            job.Source.Notes.Add(note);
            return psf;
        }
        var (alongU, alongV) = DesiredPsf.EnoughAngles(transmit, receive);
        job.Node["angles"] ??= isLine ? (long)alongU : new JsonArray((long)alongU, (long)alongV);
        var angles = job["angles"].Pair;
        if (!isLine && angles.X * angles.Y > ImagingJob.MostDirections)
            throw job["angles"]
                .Error($"{angles.X} by {angles.Y} directions are more than the limit of {ImagingJob.MostDirections}; lower it");
        return DesiredPsf.Tapered(
            transmit,
            receive,
            SharedKeys.ReadTaper(job["psf"]["taper"]),
            ((int)angles.X, isLine ? 1 : (int)angles.Y)
        );
    }
}
