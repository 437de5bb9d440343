using ClusterOpt.Algorithms;
using ClusterOpt.Algorithms.Arrays;
using ClusterOpt.Algorithms.Patterns;
using ClusterOpt.Algorithms.Placement;

var service = new Service { Band = new Band(0.95, 1.05), Scan = Sector.Cone(30), Element = ElementPattern.Cosine(1) };

var filled = service.Measure(Layout.Grid(8, 8, 0.5, 0.5, Taper.Taylor(-25))).Metrics;
Console.WriteLine($"64 on a grid: {filled.PeakSidelobeDb:F1} dB, {filled.BeamwidthUDeg:F1} degrees wide");

var job = new PlacementJob(elements: 24, Aperture.Circle(2.5), service) { Starts = 50 };
var progress = new Progress<SearchProgress>(now => Console.Error.Write($"\r{now.Fraction:P0} "));
var sparse = job.Solve(progress)?.Metrics ?? throw new InvalidOperationException("The elements do not fit.");
Console.WriteLine($"24 placed freely: {sparse.PeakSidelobeDb:F1} dB, {sparse.BeamwidthUDeg:F1} degrees wide");
