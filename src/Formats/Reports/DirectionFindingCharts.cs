using ClusterOpt.Algorithms.Subarrays;

namespace ClusterOpt.Formats.Reports;

/// <summary>The errors of arrays' maximum-likelihood estimators, each beside its Cramér-Rao bound.</summary>
internal static class DirectionFindingCharts
{
    public static IEnumerable<Figure> Of(params (string Name, IReadOnlyList<DoaPoint>? Curve)[] arrays)
    {
        yield return Chart("RMSE", "√trace (sine space)", point => (point.Rmse, point.RmseBound));
        yield return Chart("error ellipse", "√determinant (sine space²)", point => (point.RootDeterminant, point.RootDeterminantBound));

        Figure Chart(string title, string axis, Func<DoaPoint, (double Error, double Bound)> measure)
        {
            Curve[] Pair(string name, IReadOnlyList<DoaPoint> curve) =>
                [
                    new(name, curve.Select(point => new Point(point.SnrDb, Charts.OnLogScale(measure(point).Error))), Stroke.Marked),
                    new(
                        $"{name} bound",
                        curve.Select(point => new Point(point.SnrDb, Charts.OnLogScale(measure(point).Bound))),
                        Stroke.Dashed
                    ),
                ];
            return new Figure(
                $"Direction finding: {title}",
                "Below the threshold SNR, the estimator begins to mistake sidelobes for the beam.",
                Charts.Plot(
                    new Scale("SNR per element (dB)"),
                    new Scale(axis, IsLog: true),
                    arrays.SelectMany(array => array.Curve is { } curve ? Pair(array.Name, curve) : [])
                )
            );
        }
    }
}
