using ClusterOpt.Algorithms.Arrays;
using ClusterOpt.Algorithms.Placement;

var filled = ArrayMetrics.Of(Layout.Grid(8, 8, 0.5, 0.5, Taper.Taylor(-25)));
Console.WriteLine($"64 on a grid: {filled.PeakSidelobeDb:F1} dB, {filled.BeamwidthUDeg:F1} degrees wide");

var job = new PlacementJob(Elements: 24, Aperture.Circle(2.5), MinSpacing: 0.5, MainlobeRadius: 0.3) { Starts = 50 };
var layout = job.Solve() ?? throw new InvalidOperationException("The elements do not fit.");
var sparse = job.Measure(layout);
Console.WriteLine($"24 placed freely: {sparse.PeakSidelobeDb:F1} dB, {sparse.BeamwidthUDeg:F1} degrees wide");
