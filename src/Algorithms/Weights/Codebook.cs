namespace ClusterOpt.Algorithms.Weights;

/// <summary>Each beam's design, and how well the beams cover the directions between them.</summary>
internal sealed class Codebook : Design
{
    /// <summary>The directions along each axis among which the weakest is sought, and then refined.</summary>
    private const int CoverageSamples = 81;

    private readonly ArrayResponse _response;
    private readonly double _frequency;

    /// <summary>Each beam's currents for drives of unit power.</summary>
    private readonly Complex[][] _currents;

    private readonly double _strongest;

    public Codebook(CodebookJob job, WeightsDesign[] beams)
    {
        var specification = job.Template.Specification;
        (Beams, _response, _frequency) = (beams, specification.Response(job.Template.Geometry), specification.Nominal.Frequency);
        Complex[] Currents(Bearing steering, WeightsDesign beam)
        {
            var scale = 1 / Math.Sqrt(beam.Taper.Sum(Phasors.Power));
            var taper = Array.ConvertAll(job.Template.WithDead(beam.Taper), w => w * scale);
            return new DrivenArray(_response, taper).In(new(steering.Direction, _frequency)).Currents;
        }
        _currents = [.. job.Beams.Zip(beams, Currents)];
        _strongest = job.Beams.Max(steering => Powers(steering.Direction).Max());
        Span = Box.Around([.. job.Beams.Select(steering => new Point(steering.Azimuth, steering.Elevation))]);
        Weakest = FindWeakest();
        var worst = beams.SelectMany(beam => beam.Misses).GroupBy(miss => miss.Key);
        Misses = [.. worst.Select(misses => misses.OrderByDescending(miss => Math.Abs(miss.Reached - miss.Limit)).First())];
    }

    public WeightsDesign[] Beams { get; }

    /// <summary>The highest of any beam.</summary>
    public double PeakSidelobeDb => Beams.Max(beam => beam.PeakSidelobeDb);

    /// <summary>The lowest of any beam.</summary>
    public double TaperEfficiency => Beams.Min(beam => beam.TaperEfficiency);

    /// <summary>The lowest of any beam, if the job names a gain.</summary>
    public double? GainDbi => Beams.Min(beam => beam.Compliance?.Gain?.GainDbi);

    /// <summary>How far the best beam falls below the strongest, at <see cref="Weakest"/>. Adding 0 keeps out a negative zero.</summary>
    public double CoverageLossDb => -BestLevelDb(Weakest) + 0;

    /// <summary>The azimuths and elevations that the steerings span.</summary>
    public Box Span { get; }

    /// <summary>The direction in that span where the best beam is weakest.</summary>
    public Bearing Weakest { get; }

    /// <summary>Each beam's gain in a direction, relative to the highest that any has at a steering.</summary>
    public double[] LevelsDb(Bearing direction) =>
        Array.ConvertAll(Powers(direction.Direction), power => Scalars.PowerDb(power / _strongest));

    /// <summary>The highest of those.</summary>
    public double BestLevelDb(Bearing direction) => LevelsDb(direction).Max();

    private double[] Powers(Direction direction)
    {
        var (fields, common) = (_response.PerCurrent(direction, _frequency), _response.Common(direction, _frequency));
        return Array.ConvertAll(_currents, currents => fields.Field(currents).Power * common * common);
    }

    private Bearing FindWeakest()
    {
        double Loss(Point at) => -BestLevelDb(new(Span.Clamp(at).X, Span.Clamp(at).Y));
        var samples =
            from azimuth in Scalars.Spaced(Span.Low.X, Span.High.X, CoverageSamples).Distinct()
            from elevation in Scalars.Spaced(Span.Low.Y, Span.High.Y, CoverageSamples).Distinct()
            select new Point(azimuth, elevation);
        var step = Span.Size * (1.0 / CoverageSamples);
        var found = samples.OrderByDescending(Loss).Take(20).Select(start => Simplex.Maximise(Loss, start, step, 1e-4).At).MaxBy(Loss);
        return new(Span.Clamp(found).X, Span.Clamp(found).Y);
    }
}
