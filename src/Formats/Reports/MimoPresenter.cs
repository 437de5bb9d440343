using ClusterOpt.Algorithms.Mimo;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Reports;

/// <summary>A radar's board, from a run or, without a job, from the user's files.</summary>
internal sealed class MimoPresenter(MimoDesign design, MimoJob? job, double? hertz, double? wavelength)
{
    public Presentation Present()
    {
        var (array, figures) = (new ArrayPresenter(design.Virtual, hertz, isSteered: false), design.Virtual.Metrics);
        var metrics = new
        {
            Transmitters = design.Transmit.Count,
            Receivers = design.Receive.Count,
            VirtualElements = figures.Elements,
            design.DistinctVirtualElements,
            design.VirtualSpacing,
            WorstAmbiguityDb = figures.PeakSidelobeDb,
            BeamwidthAzimuthDeg = figures.BeamwidthUDeg,
            BeamwidthElevationDeg = figures.BeamwidthVDeg,
            design.CrbAzimuthDeg,
            design.CrbElevationDeg,
            design.DoaThresholdDb,
        };
        var twoTargets = job?.Doa?.SnrsDb.Zip(design.WeakTargetsFound ?? [], (snr, share) => new { SnrDb = snr, BothFound = share });
        var details = new
        {
            design.Transmit,
            design.Receive,
            Virtual = design.Virtual.Layout.Positions,
            design.Doa,
            TwoTargets = twoTargets,
        };
        var shown = array.Present(metrics, Json.Object(details));
        // These describe an array that radiates, which a virtual one does not.
        foreach (
            var name in (string[])
                [
                    "elements",
                    "directivity_dbi",
                    "taper_efficiency",
                    "min_spacing",
                    "usable_scan_deg",
                    "usable_bandwidth_percent",
                    "squint_deg",
                ]
        )
            shown.Metrics.Remove(name);
        return shown with
        {
            Shortfall =
                design.Unresolved is { } axis
                && (job is null || design.Misses.Any(miss => miss.Key.StartsWith("field_of_view", StringComparison.Ordinal)))
                    ? $"the virtual elements stand in one {(axis == "azimuth" ? "column" : "row")}, "
                        + $"so they cannot resolve the view's {axis}; "
                        + "enlarge an aperture, lower min_separation or the footprint, or for azimuth alone give line apertures"
                    : Presentation.Relaxation(design),
            Elements = null,
            Region = null,
            Tables = new()
            {
                [FileNames.Transmit] = Csv.Antennas(design.Transmit, wavelength),
                [FileNames.Receive] = Csv.Antennas(design.Receive, wavelength),
                [FileNames.Virtual] = Csv.Virtual(design.Virtual.Layout.Positions, wavelength, design.Receive.Count),
            },
            Headlines =
            [
                new("transmitters"),
                new("receivers"),
                new("distinct_virtual_elements"),
                new("worst_ambiguity_db"),
                new("beamwidth_azimuth_deg", AtMost: job?.MaxBeamwidths?.X),
                new("beamwidth_elevation_deg", AtMost: job?.MaxBeamwidths?.Y),
                .. job?.MinVirtualSpacing is { } least ? [new("virtual_spacing", AtLeast: least)] : (Headline[])[],
                new("crb_azimuth_deg"),
                new("crb_elevation_deg"),
                new("doa_threshold_db"),
                .. array.Headlines,
            ],
            Figures = () => [.. MimoCharts.Of(design, job), .. array.Figures(), .. MimoCharts.Simulations(design, job)],
        };
    }
}
