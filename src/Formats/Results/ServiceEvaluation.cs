using ClusterOpt.Formats.Geometry;
using ClusterOpt.Formats.Jobs;
using ClusterOpt.Formats.Kinds;
using ClusterOpt.Formats.Reports;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Results;

/// <summary>An array from a file in a job's service, measured and shown as that job's own design would be.</summary>
internal static class ServiceEvaluation
{
    public static Presentation Of(GeometryFile geometry, ServiceFile service, BeamOptions given, Symmetric2? ofRun, List<string> notes)
    {
        var (array, (layout, surface)) = (geometry.Array, service.Take(geometry));
        object PointingOf(Service inUse) =>
            PlainEvaluation.Pointing(layout == array.Layout ? array.AsGiven(inUse.Beam, Direction.Broadside) : inUse.Beam, null);
        if (service.IsForWeights)
        {
            var (job, weights) = service.MeasureWeights(layout, surface, given.MainlobeRadius);
            var shown = WeightsPresenter.Present(job, weights, service.Hertz);
            notes.AddRange([.. service.Notes, .. shown.Notes]);
            return shown with
            {
                Metrics = Json.Object(WithoutProof(shown.Metrics), PointingOf(job.Specification.Service)),
                Details = new([.. shown.Details.Where(IsOfMask).Select(Detached)]),
                Headlines =
                [
                    .. PlainEvaluation.Headlines.UnionBy(shown.Headlines.Select(line => line with { Key = null }), line => line.Metric),
                ],
            };
        }
        var design = service.Measure(layout, surface, given.Mainlobe ?? ofRun, geometry.Channels);
        var presenter = new ArrayPresenter(design, service.Hertz);
        notes.AddRange([.. service.Notes, .. presenter.Notes]);
        if (
            design is { Region: not null, Service.Scattering: null }
            && design.Layout != design.Unsteered
            && !layout.IsCophased
            && design.Service.Steer == default
        )
            notes.Add("The file's phases steer the beam; the service's scan takes their place.");
        return presenter.Present(PointingOf(design.Service), []) with
        {
            Headlines = [.. PlainEvaluation.Headlines, .. presenter.Headlines],
            Figures = () =>
                [surface is null ? LayoutCharts.Amplitudes(layout) : SurfaceChart.Of(surface, layout.Weights), .. presenter.Figures()],
        };
    }

    private static bool IsOfMask(KeyValuePair<string, JsonNode?> detail) => detail.Key.StartsWith("mask_", StringComparison.Ordinal);

    private static KeyValuePair<string, JsonNode?> Detached(KeyValuePair<string, JsonNode?> detail) =>
        new(detail.Key, detail.Value?.DeepClone());

    /// <summary>Only a search can give a bound.</summary>
    private static JsonObject WithoutProof(JsonObject metrics)
    {
        metrics.Remove("lower_bound_db");
        metrics.Remove("envelope_margin_bound_db");
        metrics.Remove("proved_optimal");
        return metrics;
    }
}
