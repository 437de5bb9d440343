using ClusterOpt.Algorithms.Weights;

namespace ClusterOpt.Algorithms.Measurements;

/// <summary>The exact figures of an array whose cases do not fold into one weight map.</summary>
/// <param name="array">The elements and their taper. A dead element is there, with no drive.</param>
/// <param name="specification">What is asked.</param>
/// <param name="working">The elements that are not dead.</param>
internal sealed class CaseFigures(DrivenArray array, Specification specification, int[] working)
{
    private ArrayResponse Response => array.Response;

    /// <summary>|F(q₀)|² / (Σ|aₙ|²·Σ|gₙ(q₀)|²), which is the taper efficiency if the elements are alike.</summary>
    public static double Efficiency(ArrayResponse response, CasePattern pattern, int[] working)
    {
        var steering = response
            .PerDrive(pattern.Beam, pattern.Case.Frequency, pattern.Case.Nearness)
            .Select(fields => [.. working.Select(n => fields[n])]);
        return pattern.BeamPower / (pattern.Drives.Sum(Phasors.Power) * steering.Power + 1e-300);
    }

    public (ArrayMetrics Metrics, ServiceFigures InService) Measure()
    {
        var (nominal, geometry) = (array.In(specification.Nominal), Response.Geometry);
        var peak = new LobeSearch(Response, specification, Thoroughness.Exact).Peak(array.Taper);
        var beam = nominal.Case.Steering;
        var (across, upwards) = geometry.IsCurved ? beam.Upright() : beam.Tangents();
        var place = peak?.At.Offset.Sines + specification.Service.Steer;
        var metrics = ArrayMetrics.Widths(nominal.Power, beam, (across, upwards), geometry.Size * nominal.Case.Frequency) with
        {
            Elements = working.Length,
            PeakSidelobeDb = peak?.LevelDb,
            PeakSidelobeU = place?.X,
            PeakSidelobeV = place?.Y,
            UCutSidelobeDb = OnCut(nominal, across),
            VCutSidelobeDb = specification.IsCut ? null : OnCut(nominal, upwards),
            DirectivityDbi = Directivity.Dbi(array.In(nominal.Case with { Nearness = 0 }), geometry.Size),
            TaperEfficiency = Response.Elements.Channels is null
                ? Efficiency(Response, array.In(nominal.Case with { Nearness = 0 }), working)
                : TaperLimits.Efficiency(array.Taper),
            MinSpacing = working.Length > 1 ? geometry.Among(working).SmallestSpacing : null,
        };
        var worst = peak is { } top ? WorstLobe.Of(top.At) : null;
        return (metrics, new ServiceFigures(worst, ScanLossDb(), ServiceFigures.Squint(specification.Service, specification.IsLine)));
    }

    /// <summary>
    /// The ports' mean gain at broadside over that at the weakest steering. Shared channels lose more, so there it is the beam's.
    /// </summary>
    private double ScanLossDb()
    {
        double Gain(Direction towards, double frequency) =>
            1e-300
            + (
                Response.Elements.Channels is null
                    ? Response.PerDrive(towards, frequency).Power
                    : array.In(new(towards, frequency)).BeamPower
            );
        var (low, high) = specification.Service.Band;
        var broadside = new[] { low, high }.Distinct().ToDictionary(s => s, s => Gain(Direction.Broadside, s));
        var cases = specification.Cases(0.15, broadside.Keys);
        return Math.Max(Scalars.PowerDb(cases.Max(inCase => broadside[inCase.Frequency] / Gain(inCase.Steering, inCase.Frequency))), 0);
    }

    /// <summary>The highest sidelobe on a great circle through the beam.</summary>
    private double? OnCut(CasePattern pattern, Direction tangent)
    {
        double Level(double angle)
        {
            var direction = pattern.Case.Steering.Towards(tangent, angle);
            var counts = specification.View.Holds(direction) && specification.Mainlobe?.Holds(new(direction, pattern.Case)) != true;
            return counts ? pattern.Level(direction) : 0;
        }
        var angles = Sector.Across(AngleRange.Within(180), 1 / (16 * Math.Max(Response.Geometry.Size.Length * pattern.Case.Frequency, 4)));
        var (levels, step) = (Array.ConvertAll(angles, angle => Level(double.DegreesToRadians(angle))), Math.Tau / (angles.Length - 1));
        var floor = levels.Max() / 4;
        var tops = angles
            .Where((_, i) => i > 0 && i < angles.Length - 1 && levels[i] > floor && levels[i] > levels[i - 1] && levels[i] >= levels[i + 1])
            .Select(double.DegreesToRadians)
            .Select(angle => Math.Max(Level(angle), Scalars.Maximise(Level, angle - step, angle + step).Value));
        return tops.Max(power => (double?)Scalars.PowerDb(power));
    }
}
