using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Reports;

/// <summary>What a summary says of an array in words: its worst lobe, and what could make it useless.</summary>
/// <param name="design">The array.</param>
/// <param name="hertz">The design frequency, if there is one.</param>
/// <param name="peak">Where its beam peaks, if that is not where it is steered.</param>
/// <param name="isSteered">Whether it forms a beam of its own.</param>
internal sealed class ArrayRemarks(ArrayDesign design, double? hertz, BeamPeak? peak, bool isSteered)
{
    /// <summary>A beam that peaks so many dB above its steering points visibly elsewhere.</summary>
    private const double PulledDb = 0.5;

    /// <summary>An array's edge lets its gain pass the directivity by about so many dB.</summary>
    private const double PastDirectivityDb = 0.25;

    public string[] Notes =>
        [
            .. new[]
            {
                WorstLobe(),
                Fragility(),
                design.Asked.Service.NamesGain ? GainSource() : GainPastDirectivity(isWarning: false),
            }.OfType<string>(),
        ];

    public string[] Warnings =>
        [
            .. new[]
            {
                Ambiguity(),
                Cliff(),
                Pointing(),
                IdleBits(),
                design.Asked.Service.NamesGain ? GainPastDirectivity(isWarning: true) : null,
                OffCentre(),
            }.OfType<string>(),
        ];

    /// <summary>In tenths of a degree, or finer where the beam is narrower than a degree.</summary>
    private string Angle(double degrees)
    {
        var width = Math.Min(design.Metrics.BeamwidthUDeg ?? 1, design.Metrics.BeamwidthVDeg ?? 1);
        var decimals = Math.Clamp(1 - (int)Math.Floor(Math.Log10(width)), 1, 12);
        return (Math.Round(degrees, decimals) + 0).ToString("0.############°", System.Globalization.CultureInfo.InvariantCulture);
    }

    private string Towards(Bearing at) =>
        design.Specification.IsLine ? Angle(at.Azimuth) : $"azimuth {Angle(at.Azimuth)}, elevation {Angle(at.Elevation)}";

    private string? Ambiguity() =>
        design.IsAmbiguous
            ? $"a lobe of {Headline.Tenths(design.Metrics.PeakSidelobeDb)} dB is as good as a second beam, so this array cannot tell those "
                + "directions apart; narrow the spacing, the scan, the band or field_of_view, "
                + "or if that is the beam's own flank, widen the main lobe"
            : null;

    private string? Cliff()
    {
        var (pastBand, pastScan) = design.Cliffs;
        (string? Harm, string Key)[] edges =
        [
            (pastBand is null ? null : $"{Headline.Tenths(pastBand)} dB at {100 * Cliffs.BandShare}% above the band", "band"),
            (pastScan is null ? null : $"{Headline.Tenths(pastScan)} dB with {Cliffs.ScanDegrees}° more of scan", "scan"),
        ];
        return Array.FindAll(edges, edge => edge.Harm is not null) is [_, ..] met
            ? $"the level jumps to {string.Join(", and to ", met.Select(edge => edge.Harm))}; for a margin against drift and tolerances, "
                + $"widen {string.Join(" and ", met.Select(edge => edge.Key))}"
            : null;
    }

    private string? Pointing() =>
        peak is { AboveDb: >= PulledDb } pulled
            ? $"steered to {Towards(pulled.Steering)}, the beam peaks at {Towards(pulled.Direction)}, "
                + $"{Headline.Tenths(pulled.AboveDb)} dB higher; "
                + $"levels refer to the steering. To point nearer, use more elements or a wider element, or less {SteeringKey}"
            : null;

    private string GainSource()
    {
        var (service, frequency) = (design.Service, design.Specification.Nominal.Frequency);
        var source =
            service.GainDbi is not null ? "as the job gives it"
            : service.Element.OwnGain(frequency) is not null ? "the pattern's own"
            : "the pattern's directivity, without losses";
        var broadside = service.Gain.At(frequency) * (service.Embedded?.MeanPower(Direction.Broadside, frequency) ?? 1);
        var dbi = Math.Round(Scalars.PowerDb(broadside), 2) + 0;
        return $"Gains take an element to have {Headline.Number(dbi)} dBi at broadside: {source}.";
    }

    /// <summary>Nobody takes an isotropic element's gain for a real one, unless the job asks for gain.</summary>
    private string? GainPastDirectivity(bool isWarning)
    {
        if (
            !isSteered
            || design.GainPastDirectivityDb is not (> PastDirectivityDb and var excess)
            || (!isWarning && design.Service.Element == ElementPattern.Isotropic)
        )
            return null;
        var text =
            $"passes the directivity by {Headline.Tenths(excess)} dB, since elements this close cannot each keep their gain; "
            + "give element.gain as it is inside the array, or model the coupling";
        return isWarning ? $"the gain {text}" : $"The metric gain_dbi {text}.";
    }

    private string? OffCentre() =>
        design.Service.Range is { } range
        && design.Layout.Bounds.Centre.Length > Math.Max(0.25 * design.Layout.Bounds.LongerSide, 0.01 * range.Near)
            ? $"range and angles count from the origin, and the array's centre is {Headline.Tenths(design.Layout.Bounds.Centre.Length)} "
                + "wavelengths from it; centre the positions if that is not meant"
            : null;

    private string SteeringKey => design.Specification.IsScanned ? "scan" : "steer";

    private string? IdleBits() =>
        design is { Errors.PhaseBits: not null, Specification.IsScanned: false, Surface: null, Layout.IsReal: true }
            ? "errors.phase_bits has no effect, since the beam is not steered; give scan"
            : null;

    private string? WorstLobe()
    {
        if (design.InService?.Worst is not var (frequency, steering, direction))
            return null;
        var when = hertz is { } known ? $" at {Headline.Hertz(frequency * known)}" : "";
        var away = design.InService.Worst.Range is { } range ? $", for sources {Headline.Tenths(range)} wavelengths away" : "";
        return $"The worst lobe points to {Towards(direction)}, with the beam at {Towards(steering)}{when}{away}.";
    }

    private string? Fragility()
    {
        (string Harm, string Key)[] weaknesses =
        [
            .. design.FailsWhenSteered
                ? [($"the beam is steered {Angle(design.Metrics.UsableScanDeg ?? 0)}", "scan")]
                : ((string, string)[])[],
            .. design.FailsOffFrequency
                ? [($"the band is {Headline.Tenths(design.Metrics.UsableBandwidthPercent)}% wide", "band")]
                : ((string, string)[])[],
        ];
        return weaknesses.Length == 0
            ? null
            : $"This design is fragile: its sidelobes rise by 1 dB once {string.Join(" or ", weaknesses.Select(one => one.Harm))}; "
                + $"to design for more, give the job {string.Join(" and ", weaknesses.Select(one => one.Key))}.";
    }
}
