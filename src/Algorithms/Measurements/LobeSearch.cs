using System.Collections.Concurrent;
using System.Runtime.CompilerServices;

namespace ClusterOpt.Algorithms.Measurements;

/// <summary>The top of a lobe in some case, with its power relative to that case's beam, or to its envelope.</summary>
internal readonly record struct Top(Observation At, double Power)
{
    public double LevelDb => Scalars.PowerDb(Power);
}

/// <summary>How hard a <see cref="LobeSearch"/> looks.</summary>
/// <param name="Oversampling">Directions to the width of a lobe.</param>
/// <param name="Steerings">Steerings to that width.</param>
/// <param name="Work">The modelled microseconds that sampling may take, and climbing too. Past it, cases and climbs are fewer.</param>
/// <param name="Finest">Climbs end at this share of a sample's step.</param>
internal sealed record Thoroughness(double Oversampling, double Steerings, double Work, double Finest)
{
    /// <summary>Within a few hundredths of a decibel, which serves for ranking.</summary>
    public static readonly Thoroughness Ranking = new(4, 0.8, 1.5e5, 0.04);

    /// <summary>For the level that a result reports.</summary>
    public static readonly Thoroughness Exact = new(6, 2, 3e6, 0.004);
}

/// <summary>
/// Finds the true tops of any array's sidelobes. It samples a lattice of cases, and climbs the highest lobes in direction, steering
/// and frequency together. <see cref="Sidelobes"/> is its fast path. Safe to share between threads.
/// </summary>
internal sealed class LobeSearch
{
    /// <summary>The entries of one frequency's table of steering vectors at the least oversampling: 240 MB.</summary>
    public const double MostEntries = 3e7;

    private const double LeastOversampling = 3;

    /// <summary>The near lobes that are climbed again.</summary>
    private const int Finalists = 40;

    /// <summary>A top has at most the inverse of this times the power of its best estimate from the samples.</summary>
    private const double SamplingLoss = 0.7;

    /// <summary>The nearest sample has at least this share of that estimate.</summary>
    private const double NearestSample = 0.6;

    private readonly ArrayResponse _response;
    private readonly Specification _specification;
    private readonly Thoroughness _thoroughness;
    private readonly CaseSamples _samples;
    private readonly Case[] _cases;
    private readonly LobeClimb _climb;
    private readonly bool _isSeparable;

    /// <summary>The steerings, to a unit of sine, between which a lobe is kept apart.</summary>
    private readonly double _steeringCells = 3;
    private readonly ConcurrentDictionary<DirectionSet, Once<FieldSampler>> _tables = [];

    /// <param name="response">The array.</param>
    /// <param name="specification">What counts.</param>
    /// <param name="thoroughness">How hard to look.</param>
    /// <param name="frequencies">If given, no others are sampled or climbed to.</param>
    public LobeSearch(ArrayResponse response, Specification specification, Thoroughness thoroughness, double[]? frequencies = null)
    {
        (_response, _specification, _thoroughness) = (response, specification, thoroughness);
        var least = Entries(response, specification);
        _isSeparable = specification.IsSeparable(response);
        var affordable = _isSeparable ? double.PositiveInfinity : LeastOversampling * Math.Sqrt(MostEntries / 4 / least);
        _samples = Samples(response, specification, Math.Clamp(affordable, LeastOversampling, thoroughness.Oversampling));

        var keepsFrequencies = frequencies is not null;
        frequencies ??= Frequencies(
            _isSeparable ? 17 : (int)(MostEntries / (_samples.Count * Columns(response) * specification.Nearnesses.Length))
        );
        var step = Math.Min(
            1 / (thoroughness.Steerings * Math.Max(response.Geometry.Size.Length, 4) * specification.Service.Band.High),
            0.2
        );
        double Affordable(int sets)
        {
            var wider = step;
            while (
                wider < 0.3 && sets * specification.Service.Steerings(specification.IsLine, wider).Count() * WorkOfCase > thoroughness.Work
            )
                wider *= 1.2;
            return wider;
        }
        var finest = Affordable(1);
        step = Affordable(frequencies.Length * specification.Nearnesses.Length);
        _cases = specification.Cases(step, frequencies);
        if (specification.Service.Range is not null)
        {
            // Near lobes change with the steering, and most at the top frequency and the nearest range, so that gets a lattice of its own.
            var nearest = specification.Cases(finest, [frequencies[^1]]).Where(inCase => inCase.Nearness == specification.Nearnesses[^1]);
            (_cases, _steeringCells) = ([.. nearest.Union(_cases)], Math.Max(0.5 / finest, _steeringCells));
        }
        var frequencyStep = frequencies.Length > 1 && !keepsFrequencies ? frequencies[1] - frequencies[0] : 0;
        _climb = new(specification, response.Geometry.IsCurved, _samples.Density, step, frequencyStep, thoroughness.Finest);
    }

    /// <summary>The modelled microseconds of sampling all cases.</summary>
    public double Work => _cases.Length * WorkOfCase;

    /// <summary>Those of a search that is used once, and so pays for its tables or factors too.</summary>
    public double WorkAlone => Work + (_isSeparable ? _response.Count * WorkOfSolve / 4 : _samples.Count * 2 * WorkOfField);

    private double WorkOfCase =>
        20 + _samples.Count * (0.02 + Columns(_response) * (_isSeparable ? 5e-5 : 4e-4)) + 50 * WorkOfField + WorkOfSolve;

    private double WorkOfField => 0.3 + Columns(_response) * 0.008;

    private double WorkOfSolve => _response.Elements.Coupling is null ? 0 : 8e-4 * _response.Count * _response.Count;

    /// <summary>Elements times sampled directions, at the least.</summary>
    public static double Entries(ArrayResponse response, Specification specification) =>
        Samples(response, specification, LeastOversampling).Count * Columns(response);

    public static CaseSamples Samples(ArrayResponse response, Specification specification, double oversampling) =>
        new(specification, response.Geometry.Size, response.Geometry.IsCurved, response.Common, oversampling);

    /// <summary>The highest sidelobe, or null if there is none.</summary>
    public Top? Peak(Complex[] taper) => Highest(taper, 1, 1) is [var peak, ..] ? peak : null;

    /// <summary>At most so many lobes with at least the given share of the highest one's power, highest first.</summary>
    public List<Top> Highest(Complex[] taper, double share, int most)
    {
        var array = _specification.Drive(_response, taper);
        var workOfClimb = 60 * WorkOfField + (_specification.HasOneCase ? 1 : 40) * (WorkOfSolve + 2 * WorkOfField);
        var climbs = (int)Math.Clamp(_thoroughness.Work / workOfClimb, Math.Max(most, 30), 5000);
        var (tops, best) = (new List<Top>(), 0.0);
        tops.AddRange(Drawn(taper).Select(start => _climb.From(array, start)));
        foreach (var sample in Screen(array, share * SamplingLoss * NearestSample).Take(climbs))
        {
            if (sample.Power < best * share * SamplingLoss)
                break;
            tops.Add(_climb.From(array, sample.At));
            best = Math.Max(best, tops[^1].Power);
        }
        if (_specification.Service.Range is not null && _thoroughness == Thoroughness.Exact)
            tops.AddRange([.. tops.OrderByDescending(top => top.Power).Take(Finalists).Select(top => _climb.Again(array, top))]);
        return
        [
            .. tops.Where(top => top.Power >= best * share).OrderByDescending(top => top.Power).DistinctBy(top => Cell(top.At)).Take(most),
        ];
    }

    /// <summary>
    /// The same, mostly from the samples alone, which is many times as quick. Only the highest few are climbed, and those near the
    /// horizon, where the element's fading makes lobes narrower than the samples can show.
    /// </summary>
    public IEnumerable<Observation> Estimated(Complex[] taper, double share, int most)
    {
        // More climbs take longer than the sampling, and the next call finds what these miss.
        const int Climbs = 24;
        var array = _specification.Drive(_response, taper);
        Top[] tops = [.. Screen(array, share, interpolates: true).Select(top => top with { At = InRegion(top.At) })];
        var nearHorizon = 1 - 2 / Math.Min(_samples.Density.X, _samples.Density.Y);
        var doubtful = tops.Take(Climbs).Union(tops.Where(top => top.At.Direction.Sines.Length > nearHorizon).Take(Climbs));
        return [.. tops.Take(most).Select(top => top.At), .. doubtful.Select(top => _climb.From(array, top.At).At)];

        Observation InRegion(Observation at) => at with { Direction = _specification.Sidelobe(at) ?? at.Direction };
    }

    private static int Columns(ArrayResponse response) => response.Count * (response.Elements.Embedded is null ? 1 : 2);

    /// <summary>
    /// How far a parabola through three logarithms rises above the middle one, and at what share of a step from it. An edge of the
    /// region has no such rise.
    /// </summary>
    private static (double Rise, double Shift) Vertex(float before, float at, float after)
    {
        if (!(before > 0.1 * at && after > 0.1 * at))
            return default;
        var (left, right) = (Math.Log(before / at), Math.Log(after / at));
        var shift = (left - right) / (2 * (left + right) - 1e-12);
        return (shift * (right - left) / 4, shift);
    }

    /// <summary>A layout that was made for near sources has more lobes at its peak than can be climbed one by one.</summary>
    private IEnumerable<Observation> Drawn(Complex[] taper)
    {
        var layout = new Layout(_response.Geometry.InPlane, taper);
        var isPlain =
            _response is { IsSeparable: true, Elements: { Coupling: null, Channels: null } }
            && layout.IsReal
            && _specification.Peaks is null;
        return
            isPlain
            && _thoroughness == Thoroughness.Exact
            && _specification is { Service.Range: not null, IsScanned: true, Mainlobe: not null }
            ? new NearTops(_specification, layout.Bounds.Size, effort: 4).Highest(layout, climbs: 3, most: 3000).Select(top => top.At)
            : [];
    }

    /// <summary>A power of two of steps, so that they are among those at which the coupling is solved.</summary>
    private double[] Frequencies(int most)
    {
        var (low, high) = _specification.Service.Band;
        if (low == high)
            return [low];
        var wanted = (high - low) * Math.Max(_response.Geometry.Size.Length, 4) * _thoroughness.Steerings;
        var steps = 1 << BitOperations.Log2((uint)Math.Clamp(Math.Min(2 * wanted, most - 1), 1, 16));
        return Scalars.Spaced(low, high, steps + 1);
    }

    /// <summary>
    /// The samples that top their neighbours, with their estimated tops, highest first. A lobe is kept once for like steerings.
    /// </summary>
    private IEnumerable<Top> Screen(DrivenArray array, double share, bool interpolates = false)
    {
        var (found, highest) = (new Dictionary<(int, int, int, int, int), Top>(), 0.0);
        var own = new Dictionary<DirectionSet, FieldSampler>();
        var (powers, edge) = (Array.Empty<float>(), default(DirectionSet));
        FieldSampler SamplerOf(DirectionSet set) =>
            set == edge ? _response.Sampler(set)
            : !_isSeparable ? _tables.GetOrAdd(set, _ => new(() => _response.Sampler(set))).Value
            : own.TryGetValue(set, out var known) ? known
            : own[set] = _response.Sampler(set);
        var fields = new CaseFields(SamplerOf, _response.Elements.Embedded is null ? 1 : 2);
        foreach (var inCase in _cases)
        {
            Cancellation.Check();
            var (pattern, sampled) = (array.In(inCase), _samples.Whole(inCase));
            var scale = 1 / Math.Sqrt(_specification.Reference(pattern));
            edge = sampled.Parts[^1].Set;
            highest = Math.Max(highest, fields.Radiate(sampled, Array.ConvertAll(pattern.Currents, current => current * scale)));
            foreach (var (index, (set, weights)) in sampled.Parts.Index())
            {
                powers = powers.Length < weights.Length ? new float[weights.Length] : powers;
                fields.WritePowers(index, powers);

                // The points on a cut's edges are no neighbours.
                var areApart = set.Directions.Length <= 2 || (index > 0 && _specification.IsCut);
                foreach (var (sample, vertex, power) in Peaks(powers, set, floor: (float)(share * highest), areApart))
                {
                    var top = new Top(new(interpolates ? vertex : set.Directions[sample], inCase), power);
                    if (!found.TryGetValue(Cell(top.At), out var held) || held.Power < power)
                        found[Cell(top.At)] = top;
                }
            }
        }
        return found.Values.OrderByDescending(top => top.Power);
    }

    /// <summary>Samples that top their neighbours along both axes, which also finds the tops of ridges.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static List<(int Sample, Direction Vertex, double Power)> Peaks(float[] powers, DirectionSet set, float floor, bool areApart)
    {
        var (peaks, count, columns) = (new List<(int, Direction, double)>(), set.Directions.Length, set.Columns);
        for (var i = 0; i < count; i++)
        {
            // Most samples lie under the floor, so they are passed a register at a time.
            while (i + Vector<float>.Count < count && Vector.LessThanOrEqualAll(new Vector<float>(powers, i), new Vector<float>(floor)))
                i += Vector<float>.Count;
            var power = powers[i];
            if (!(power > floor))
                continue;
            var left = i % columns > 0 && !areApart ? powers[i - 1] : 0;
            var right = (i + 1) % columns > 0 && !areApart ? powers[i + 1] : 0;
            var below = i >= columns ? powers[i - columns] : 0;
            var above = i + columns < count ? powers[i + columns] : 0;
            if (!(power > left && power >= right && power > below && power >= above))
                continue;
            var (along, across) = (Vertex(left, power, right), Vertex(below, power, above));
            var vertex = set.Directions[i] + Towards(set, i, 1, along.Shift) + Towards(set, i, columns, across.Shift);
            peaks.Add((i, vertex.Unit(), power * Math.Exp(along.Rise + across.Rise)));
        }
        return peaks;

        static Direction Towards(DirectionSet set, int i, int step, double shift) =>
            (set.Directions[i + Math.Sign(shift) * step] - set.Directions[i]) * Math.Abs(shift);
    }

    /// <summary>Cells are about half a lobe wide in the offset from the beam, and 20 degrees in steering.</summary>
    private (int, int, int, int, int) Cell(Observation at)
    {
        var (size, k, steering) = (_response.Geometry.Size, at.Offset, at.Case.Steering);
        int Of(double offset, double extent) => (int)Math.Floor(offset * 2.5 * Math.Max(extent, 4));
        var depth =
            _response.Geometry.IsCurved ? Of(k.W, size.W)
            : at.Direction.W < 0 ? 1
            : 0;
        return (
            Of(k.U, size.U),
            Of(k.V, size.V),
            depth,
            (int)Math.Round(_steeringCells * steering.U),
            (int)Math.Round(_steeringCells * steering.V)
        );
    }
}
