using ClusterOpt.Algorithms.Mimo;
using ClusterOpt.Algorithms.Placement;
using ClusterOpt.Algorithms.Subarrays;
using ClusterOpt.Algorithms.Thinning;
using ClusterOpt.Algorithms.Tiling;
using ClusterOpt.Algorithms.Weights;

namespace ClusterOpt.Formats.Reports;

/// <summary>What a job gives before it runs: its apertures, its keep-outs, and the sites or elements that it names.</summary>
internal static class Sketches
{
    private const int MostDots = 5000;

    public static Func<Figure>? Of(object job) =>
        job switch
        {
            PlacementJob placement => () => Draw([placement.Aperture], placement.Fixed),
            SubarrayJob tiles => () => Draw([tiles.Aperture], tiles.Fixed),
            ThinningJob { Surface: { } sites } => () => SurfaceChart.Of(sites, [.. sites.Positions.Select(_ => Complex.One)]),
            ThinningJob thinning => () => Draw([thinning.Aperture ?? Aperture.Of(thinning.Bounds)], thinning.At(thinning.Allowed)),
            TilingJob tiling => () => Draw([tiling.Aperture ?? Aperture.Of(tiling.Bounds)], tiling.Geometry.InPlane),
            WeightsJob { Surface: { } surface } weights => () => SurfaceChart.Of(surface, weights.Array.Weights),
            WeightsJob weights => () => Draw([], weights.Requirements.Positions),
            CodebookJob codebook => Of(codebook.Template),
            MimoJob radar => () =>
                Draw([radar.Transmit.Aperture, radar.Receive.Aperture], [.. radar.Transmit.Fixed, .. radar.Receive.Fixed]),
            _ => null,
        };

    private static Figure Draw(Aperture[] apertures, IReadOnlyList<Point> dots)
    {
        var bounds = Box.Around([.. apertures.SelectMany(aperture => aperture.Outline), .. dots]);
        var plot = Charts.Map("x (wavelengths)", "y (wavelengths)", Box.Centred(bounds.Centre, bounds.Size * 1.1 + new Point(0.2, 0.2)));
        foreach (var aperture in apertures)
            plot.DrawAperture(aperture);
        plot.Draw(new Curve(null, dots.Count > MostDots ? [] : dots, Stroke.Dots), Charts.Colours[0]);
        return new Figure("Aperture", "Dashed outlines are keep-outs, and dots are given positions.", plot);
    }
}
