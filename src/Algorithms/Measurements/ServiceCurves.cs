using ClusterOpt.Algorithms.Weights;

namespace ClusterOpt.Algorithms.Measurements;

/// <summary>The peak sidelobe against frequency and against steering, a little past the service's limits, for pictures.</summary>
internal sealed class ServiceCurves(ArrayDesign design)
{
    private const int MostPoints = 13,
        FewestPoints = 4;

    /// <summary>For a curve: in lobes times elements on the fast path, and otherwise in modelled microseconds.</summary>
    private const double FoldedBudget = 4e7,
        Budget = 1e6;

    private Service Service => design.Service;

    /// <summary>None if the array is so large that a curve would take longer than its own figures did.</summary>
    private int Points
    {
        get
        {
            var layout = design.Unsteered;
            var affordable = design switch
            {
                { Region: { } region } => FoldedBudget / (region.Lobes(layout.Bounds.Size) * (layout.Count + 200)),
                { Driven.Response: var response } => Budget
                    / new LobeSearch(response, design.Specification, Thoroughness.Ranking).WorkAlone,
                _ => 0,
            };
            return affordable < FewestPoints ? 0 : (int)Math.Min(affordable, MostPoints);
        }
    }

    /// <summary>Over the whole scan. X is a multiple of the design frequency. A solver's data says nothing past its band.</summary>
    public Point[] ByFrequency()
    {
        var (low, high) = Service.Band;
        var margin = Service.Embedded is not null || Service.Coupling is PairSweep ? 0 : 0.08;
        return low == high && margin == 0
            ? []
            : Curve((1 - margin) * low, (1 + margin) * high, [low, high], s => [Service with { Band = new Band(s, s) }]);
    }

    /// <summary>Over the whole band. X is in degrees: for the worse of the two sides, or with its sign if they are not alike.</summary>
    public Point[] BySteering(bool inElevation)
    {
        AngleRange Of(Sector sector) =>
            !inElevation ? sector.Azimuths
            : sector.Elevation > 90 ? AngleRange.All
            : sector.Elevations;
        var (scan, view, aim) = (Of(Service.Scan), Of(Service.FieldOfView), Bearing.Of(design.Specification.Nominal.Steering));
        if (Service.Beam != Direction.Broadside || view.To == view.From)
            return [];
        Service SteeredTo(double angle) =>
            Service.At((inElevation ? aim with { Elevation = angle } : aim with { Azimuth = angle }).Direction);
        var highest = view.Clamp(Math.Max(scan.To + 15, scan.From + 30));
        if (Service.IsLopsided(design.Specification.IsLine))
            return Curve(view.Clamp(scan.From - 15), highest, [scan.From, scan.To], angle => [SteeredTo(angle)]);
        int[] sides = design.Region is not null && design.Unsteered.IsReal && Service.Element.IsSmooth ? [1] : [1, -1];
        return Curve(0, view.Clamp(Math.Max(scan.To + 15, 30)), [scan.To], angle => [.. sides.Select(side => SteeredTo(side * angle))]);
    }

    private Point[] Curve(double from, double to, double[] limits, Func<double, Service[]> at) =>
        Points is > 0 and var points
            ?
            [
                .. Scalars
                    .Spaced(from, to, points)
                    .Union(limits)
                    .Order()
                    .AsParallel()
                    .AsOrdered()
                    .Where(x => at(x).All(HasBeam))
                    .Select(x => new Point(x, at(x).Max(LevelDb) ?? double.NaN)),
            ]
            : [];

    private bool HasBeam(Service service) =>
        design.Surface is not null || service.Weakest(design.Specification.IsLine).LevelDb > ElementPattern.NullDb;

    private double? LevelDb(Service service) =>
        design switch
        {
            { Region: { } region } => service.RoughPeak(design.Unsteered, region)?.LevelDb,
            { Driven: var (response, taper) } => new LobeSearch(
                response,
                design.Specification with
                {
                    Service = service,
                },
                Thoroughness.Ranking
            )
                .Peak(taper)
                ?.LevelDb,
            _ => null,
        };
}
