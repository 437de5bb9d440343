using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using ClusterOpt.Algorithms.Weights;

namespace ClusterOpt.Algorithms.Objectives;

/// <summary>Directions, and what the field is multiplied by in each: the elements' common factor, or 0 where it does not count.</summary>
internal sealed record WeightedSet(DirectionSet Set, float[] Weights);

/// <summary>Where one case's sidelobes are sampled.</summary>
internal sealed record SampledCase(Case Case, WeightedSet[] Parts);

/// <summary>
/// Samples of a specification's sidelobes, case by case: a grid over the view and the view's rim, which the cases of one frequency
/// share, and the main lobe's edge. Safe to share between threads.
/// </summary>
internal sealed class CaseSamples
{
    private readonly Specification _specification;
    private readonly Func<Direction, double, double> _common;
    private readonly bool _isInSineSpace;

    /// <summary>The main lobe's edge, and the circles on which an envelope has a valley.</summary>
    private readonly Mainlobe[] _edges;
    private readonly ConcurrentDictionary<(double Frequency, double Nearness), Once<WeightedSet[]>> _shared = [];

    /// <param name="specification">What counts.</param>
    /// <param name="size">The array's extent along x, y and z.</param>
    /// <param name="isCurved">Whether the pattern's lobes are spread over the sphere, and not over sine space.</param>
    /// <param name="common">The factor that all elements share, by direction and frequency.</param>
    /// <param name="oversampling">Samples to the width of a lobe.</param>
    public CaseSamples(
        Specification specification,
        Direction size,
        bool isCurved,
        Func<Direction, double, double> common,
        double oversampling
    )
    {
        (_specification, _common) = (specification, common);
        _isInSineSpace = !isCurved && specification.View.Azimuth <= 90 && !specification.IsCut;

        // Small arrays are cheap to sample densely, and their few lobes need it.
        var across = _isInSineSpace ? size.U : double.Hypot(size.U, size.W);
        var upwards = _isInSineSpace ? size.V : size.Length;
        // Seen from nearby, the array's closer side fills a wider angle.
        var closest = specification.Service.Range?.Closest(size.Length / Math.Sqrt(8), isCurved ? 1 : specification.View.WidestSine);
        Density = new Point(Math.Max(across, 4), Math.Max(upwards, 4)) * (oversampling / Math.Max(closest ?? 1, 0.5));
        var valleys = specification.Envelope?.Valleys(1 / Math.Min(Density.X, Density.Y)) ?? [];
        _edges = specification.Mainlobe is { } mainlobe
            ? [mainlobe, .. valleys.Select(angle => new Mainlobe(SidelobeRegion.Disc(angle), IsAngular: true))]
            : [];
    }

    /// <summary>Samples to a radian or to a unit of sine, across and upwards, at the design frequency.</summary>
    public Point Density { get; }

    /// <summary>About how many directions a case has at the highest frequency.</summary>
    public double Count
    {
        get
        {
            var (view, density) = (_specification.View, Density * _specification.Service.Band.High);
            var reach = _isInSineSpace ? view.Extent : new Point(view.Azimuth, Math.Min(view.Elevation, 90)) * (Math.PI / 180);
            return (2 * reach.X * density.X + 1) * (2 * reach.Y * density.Y + 1) + RimCount;
        }
    }

    /// <summary>About how many of those lie on edges.</summary>
    public double RimCount => _specification.IsCut ? 16 : Math.Tau * Math.Max(Density.X, Density.Y) * _specification.Service.Band.High + 48;

    /// <summary>The grid, the rim and the main lobe's edge.</summary>
    public SampledCase Whole(Case inCase)
    {
        var shared = _shared
            .GetOrAdd((inCase.Frequency, inCase.Nearness), _ => new(() => [Weighted(Grid(inCase)), Weighted(Rim(inCase))]))
            .Value;

        // The main lobe's flank is steep, so its edge is sampled twice as densely.
        var step = 0.5 / Math.Max(Density.X, Density.Y);
        var edge = _edges.SelectMany(mainlobe => mainlobe.Edges(inCase, step, _specification.IsCut));
        return new(inCase, [.. shared.Select(part => WithoutMainlobe(part, inCase)), .. Only(inCase, edge).Parts]);
    }

    public SampledCase Only(Case inCase, IEnumerable<Direction> directions) =>
        new(inCase, [WithoutMainlobe(Weighted(SetOf(directions, inCase)), inCase)]);

    /// <summary>The samples of a mask, each over the level that it allows.</summary>
    public SampledCase[] Of(IEnumerable<WindowSample> samples) =>
        [
            .. samples
                .GroupBy(sample => sample.At.Case)
                .Select(group => (Case: group.Key, Samples: group.ToArray()))
                .Select(group => new SampledCase(group.Case, [Over(group.Case, group.Samples)])),
        ];

    private static DirectionSet SetOf(IEnumerable<Direction> directions, Case inCase) =>
        new([.. directions], inCase.Frequency) { Nearness = inCase.Nearness };

    private WeightedSet Over(Case inCase, WindowSample[] samples)
    {
        var weights = new float[Lanes.Pad(samples.Length)];
        foreach (var (i, (at, wanted)) in samples.Index())
            weights[i] = (float)(_common(at.Direction, inCase.Frequency) / wanted);
        return new(SetOf(samples.Select(sample => sample.At.Direction), inCase), weights);
    }

    private DirectionSet Grid(Case inCase)
    {
        var (_, frequency, nearness) = inCase;
        var (view, density) = (_specification.View, Density * frequency);
        if (_isInSineSpace)
            return DirectionSet.InSineSpace(view.Extent, density, frequency, nearness);
        var azimuths = Sector.Across(view.IsCone && view.Azimuth > 90 ? AngleRange.Within(180) : view.Azimuths, 1 / density.X);
        var elevations = Sector.Across(view.Elevation > 90 ? AngleRange.All : view.Elevations, 1 / density.Y);
        return new([.. elevations.SelectMany(up => azimuths.Select(azimuth => new Bearing(azimuth, up).Direction))], frequency)
        {
            Columns = azimuths.Length,
            Nearness = nearness,
        };
    }

    /// <summary>
    /// A search pushes grating lobes just past the rim. Where the element fades there, the top of such a lobe's flank lies a little
    /// inside, so each sample moves in to where that flank would count most.
    /// </summary>
    private DirectionSet Rim(Case inCase)
    {
        var frequency = inCase.Frequency;
        var step = 1 / (Math.Max(Density.X, Density.Y) * frequency);
        double[] insets = _isInSineSpace || _specification.IsLine ? [0, 0.05, 0.15, 0.3, 0.6] : [0];
        Direction Inset(Direction onRim, double steps) => steps == 0 ? onRim : Direction.FromSines(onRim.Sines * (1 - steps * step));
        double Field(Direction direction) => _specification.View.Holds(direction) ? _common(direction, frequency) : 0;
        Direction Worst(Direction onRim) => Inset(onRim, insets.MaxBy(steps => Field(Inset(onRim, steps)) * Math.Exp(-1.4 * steps)));
        return SetOf(_specification.View.Rim(step).Select(Worst), inCase);
    }

    private WeightedSet Weighted(DirectionSet set)
    {
        var view = _specification.View;
        var weights = new float[Lanes.Pad(set.Directions.Length)];
        foreach (var (i, direction) in set.Directions.Index())
        {
            var isVisible = direction.Dot(direction) < 1 + 1e-9;
            weights[i] = isVisible && view.Holds(direction) ? (float)_common(direction, set.Frequency) : 0;
        }
        return new(set, weights);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private WeightedSet WithoutMainlobe(WeightedSet part, Case inCase)
    {
        if (_specification.Mainlobe is not { } mainlobe)
            return part;
        var (weights, directions) = (part.Weights.ToArray(), part.Set.Directions);
        if (_specification.Envelope is { } envelope)
        {
            var edge = 2 * Scalars.SinDegrees(envelope.FirstAngle / 2) * (1 - 1e-8);

            // A table blurs the steps, on which a list's directions may lie.
            var isExact = _edges.Length > 1 && part.Set.Columns == directions.Length;
            for (var i = 0; i < directions.Length; i++)
            {
                var chord = (directions[i] - inCase.Steering).Length;
                weights[i] *=
                    chord < edge ? 0
                    : isExact ? (float)envelope.Weight(chord)
                    : envelope.RoughWeight(chord);
            }
            return part with { Weights = weights };
        }
        var (columns, reach) = (part.Set.Columns, mainlobe.ReachAlongU(inCase.Frequency));
        for (var first = 0; first < directions.Length; first += columns)
        {
            // A row of a grid in sine space has one u.
            if (part.Set.Axes is not null && Math.Abs(directions[first].U - inCase.Steering.U) > reach)
                continue;
            for (var i = first; i < first + columns; i++)
            {
                if (weights[i] > 0 && mainlobe.Holds(new(directions[i], inCase)))
                    weights[i] = 0;
            }
        }
        return part with { Weights = weights };
    }
}
