using ClusterOpt.Algorithms.Weights;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Reports;

/// <summary>The cuts on which an array comes nearest to its ceilings.</summary>
internal static class RequirementCharts
{
    private const int Points = 2001,
        MostCuts = 3;

    /// <summary>The great circle through the beam and the envelope's worst point, in that point's case.</summary>
    public static IEnumerable<Figure> UnderEnvelope(DrivenArray array, Specification specification, ComplianceTable table, double? hertz)
    {
        if (specification.Envelope is not { } envelope || table.Envelope is not { Where: { } worst } row)
            yield break;
        var (pattern, beam, lobe) = (array.In(worst.Case), worst.Steering.Direction, worst.Direction.Direction);
        var tangent = (lobe - beam * lobe.Dot(beam)) is { Length: > 1e-9 } aside ? aside.Unit() : beam.Upright().Across;
        var gainDbi = specification.Service.NamesGain ? GainFigures.In(array, specification, worst.Case).GainDbi : (double?)null;
        var lift = envelope.IsAbsolute ? 0 : gainDbi ?? 0;
        Direction At(double degrees) => beam.Towards(tangent, double.DegreesToRadians(degrees));
        double[] seen = [.. Scalars.Spaced(-180, 180, 721).Where(angle => specification.View.Holds(At(angle))).Append(0)];
        var angles = Scalars.Spaced(seen.Min(), seen.Max(), Points);
        double Ceiling(double angle) => Math.Abs(angle) < envelope.FirstAngle ? double.NaN : envelope.LevelDb(Math.Abs(angle)) + lift;
        Curve[] curves =
        [
            new("pattern", [.. angles.Select(angle => new Point(angle, Scalars.PowerDb(pattern.Level(At(angle))) + (gainDbi ?? 0)))]),
            new("envelope", [.. angles.Select(angle => new Point(angle, Ceiling(angle)))]),
            new("least margin", [new(double.RadiansToDegrees(lobe.AngleTo(beam)), row.Worst + lift)], Stroke.Ring),
        ];
        var lowest = envelope.Points.Min(point => point.Y) + lift - (gainDbi ?? 0);
        yield return new Figure(
            "The worst cut under the envelope",
            $"Through the beam and the least margin, {Headline.Number(Math.Round(row.MarginDb, 2) + 0)} dB, with "
                + $"{CaseCharts.Describe(worst.Case, specification.IsCut, hertz)}.",
            Charts.Plot(
                new Scale("angle from the beam (degrees)", angles[0], angles[^1]),
                CaseCharts.Levels(CaseCharts.Floor(lowest), gainDbi, curves),
                curves
            )
        );
    }

    /// <summary>For the rows of least margin: the cut in azimuth through the worst point.</summary>
    public static IEnumerable<Figure> UnderMask(DrivenArray array, Specification specification, ComplianceTable table, double? hertz)
    {
        var worst = table.Rows.Where(row => specification.Ceilings.Any(rule => rule.Key == row.Key)).OrderBy(row => row.MarginDb);
        foreach (
            var at in worst
                .Select(row => row.Where)
                .OfType<WorstLobe>()
                .DistinctBy(at => (at.Direction.Elevation, at.Frequency))
                .Take(MostCuts)
        )
        {
            var (pattern, elevation, widest) = (array.In(at.Case), at.Direction.Elevation, specification.View.Azimuth > 90 ? 180 : 90);
            MaskRow[] rows =
            [
                .. specification
                    .Ceilings.Where(rule => rule.Window.Elevation.Holds(Math.Round(elevation, 9)))
                    .Select(rule => new MaskRow(rule.Window.Azimuth, rule.LevelDb)),
            ];
            Point Level(double azimuth) => new(azimuth, Scalars.PowerDb(pattern.Level(new Bearing(azimuth, elevation).Direction)));
            Curve[] curves =
            [
                new("pattern", [.. Scalars.Spaced(-widest, widest, Points).Select(Level)]),
                new("mask", [.. MaskCharts.Outline(rows)]),
            ];
            yield return new Figure(
                specification.IsCut ? "Pattern and mask" : $"Pattern and mask at elevation {Headline.Tenths(elevation)}°",
                $"Through a row's least margin, with {CaseCharts.Describe(at.Case, specification.IsCut, hertz)}.",
                Charts.Plot(
                    new Scale("azimuth (degrees)", -widest, widest),
                    Charts.Levels(CaseCharts.Floor(specification.Ceilings.Min(rule => rule.LevelDb)), curves),
                    curves
                )
            );
        }
    }
}
