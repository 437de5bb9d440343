using System.Runtime.CompilerServices;

namespace ClusterOpt.Algorithms.Objectives;

/// <summary>
/// Observations of near sources as rows of numbers, each with what its level is multiplied by. Safe to share between threads.
/// </summary>
internal sealed class NearSamples
{
    public const int U = 0,
        V = 1,
        BeamU = 2,
        BeamV = 3,
        Frequency = 4,
        Nearness = 5,
        Weight = 6,
        Rows = 7;

    public NearSamples(Observation[] observations, Service service)
    {
        (Observations, Table) = (observations, new(Rows, observations.Length));
        foreach (var (i, seen) in observations.Index())
        {
            (Table[U, i], Table[V, i]) = ((float)seen.Direction.U, (float)seen.Direction.V);
            (Table[BeamU, i], Table[BeamV, i]) = ((float)seen.Case.Steering.U, (float)seen.Case.Steering.V);
            (Table[Frequency, i], Table[Nearness, i]) = ((float)seen.Case.Frequency, (float)seen.Case.Nearness);
            Table[Weight, i] = (float)service.FoldSidelobe(seen).Weight;
        }
    }

    public Observation[] Observations { get; }
    public Dense<float> Table { get; }
}

/// <summary>
/// The sidelobe norm of identical elements in a plane, focused on near sources. The level is |Σ wₙ·exp(jφₙ)/dₙ| over Σ wₙ/dₙ(focus).
/// No two cases share a pattern, so each sample is a case of its own. For one thread.
/// </summary>
internal abstract class NearNorm : PatternNorm
{
    public NearSamples[] Samples { get; set; } = [];

    public static NearNorm Create(int count) =>
        Lanes.Use512 ? new NearNorm<Lanes512<float>>(count) : new NearNorm<NativeLanes<float>>(count);

    /// <summary>Each sample's weighted power.</summary>
    public abstract float[] Powers(NearSamples samples, double[] variables);
}

internal sealed class NearNorm<TLanes>(int count) : NearNorm
    where TLanes : struct, ILanes<TLanes, float>
{
    /// <summary>So many samples stay in the cache while every element passes over them.</summary>
    private const int Run = 512;

    /// <summary>A sample with less of the norm than this adds nothing to the gradient.</summary>
    private const float NegligibleShare = 1e-5f;

    /// <summary>Rows of the fields. In those that are kept for the slopes, they follow the samples' own.</summary>
    private const int Re = 0,
        Im = 1,
        Beam = 2;

    private readonly Dense<float> _kept = new(NearSamples.Rows + 3, Run + Lanes.Padding);
    private readonly Dictionary<int, Dense<float>> _fields = [];

    public override float[] Powers(NearSamples samples, double[] variables)
    {
        var fields = Radiate(samples, variables, new(3, samples.Table.Columns));
        var powers = new float[samples.Table.Columns];
        for (var i = 0; i < powers.Length; i++)
            powers[i] = fields[Re, i] * fields[Re, i] + fields[Im, i] * fields[Im, i];
        return powers;
    }

    public override void AddTo(RunningNorm norm, double[] variables)
    {
        var all = new Dense<float>[Samples.Length];
        foreach (var (part, samples) in Samples.Index())
        {
            if (_fields.GetValueOrDefault(part)?.Columns != samples.Table.Columns)
                _fields[part] = new(3, samples.Table.Columns);
            all[part] = Radiate(samples, variables, _fields[part]);
            norm.Admit(Peak(all[part]));
        }
        foreach (var (samples, fields) in Samples.Zip(all))
            AddShares(norm, samples.Table, fields, variables);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TLanes At(Dense<float> table, int row, int column) => TLanes.Load(in table[row, column], 0);

    private static double Peak(Dense<float> fields)
    {
        TLanes peak = default;
        for (var i = 0; i < fields.Columns; i += TLanes.Count)
            peak = TLanes.Max(peak, At(fields, Re, i) * At(fields, Re, i) + At(fields, Im, i) * At(fields, Im, i));
        return Lanes.Largest<TLanes, float>(peak);
    }

    /// <summary>An element's phasor in each sample, and one over its distances from the source and from the focus.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Phasor(
        Dense<float> table,
        int i,
        TLanes x,
        TLanes y,
        out TLanes cos,
        out TLanes sin,
        out TLanes near,
        out TLanes focus
    )
    {
        TLanes squared = x * x + y * y,
            nearness = At(table, NearSamples.Nearness, i),
            toSource = x * At(table, NearSamples.U, i) + y * At(table, NearSamples.V, i),
            toFocus = x * At(table, NearSamples.BeamU, i) + y * At(table, NearSamples.BeamV, i);
        var lead =
            PhaseCentres.Lead<TLanes, float>(toSource, squared, nearness, out var distance)
            - PhaseCentres.Lead<TLanes, float>(toFocus, squared, nearness, out var focal);
        Phasors.CosSin<TLanes, float>(lead * At(table, NearSamples.Frequency, i), out cos, out sin);
        var both = TLanes.All(1) / (distance * focal);
        (near, focus) = (both * focal, both * distance);
    }

    /// <summary>The weighted fields over the beam's, and the beam's.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Dense<float> Radiate(NearSamples samples, double[] variables, Dense<float> fields)
    {
        var table = samples.Table;
        var elements = Array.ConvertAll(variables, value => (float)value);
        for (var i = 0; i < table.Columns; i += TLanes.Count)
        {
            TLanes re = default,
                im = default,
                beam = default;
            for (var n = 0; n < count; n++)
            {
                Phasor(
                    table,
                    i,
                    TLanes.All(elements[n]),
                    TLanes.All(elements[count + n]),
                    out var cos,
                    out var sin,
                    out var near,
                    out var focus
                );
                var weight = TLanes.All(elements[2 * count + n]);
                re = TLanes.MultiplyAdd(weight * near, cos, re);
                im = TLanes.MultiplyAdd(weight * near, sin, im);
                beam = TLanes.MultiplyAdd(weight, focus, beam);
            }
            var scale = At(table, NearSamples.Weight, i) / beam;
            (re * scale).Store(ref fields[Re, i], 0);
            (im * scale).Store(ref fields[Im, i], 0);
            beam.Store(ref fields[Beam, i], 0);
        }
        return fields;
    }

    /// <summary>Gathers the samples that matter, each with its adjoint over the beam's field and its share over that.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddShares(RunningNorm norm, Dense<float> table, Dense<float> fields, double[] variables)
    {
        var least = norm.Peak * Math.Pow(NegligibleShare, 2.0 / norm.Power);
        var squarings = BitOperations.Log2((uint)norm.Power) - 1;
        var kept = 0;
        for (var i = 0; i < table.Columns; i++)
        {
            var power = (double)fields[Re, i] * fields[Re, i] + fields[Im, i] * fields[Im, i];
            if (power <= least)
                continue;
            var share = power / norm.Peak;
            for (var s = 0; s < squarings; s++)
                share *= share;
            norm.Add(share);
            for (var row = 0; row < NearSamples.Rows; row++)
                _kept[row, kept] = table[row, i];
            var adjoint = (float)(share / power) * table[NearSamples.Weight, i] / fields[Beam, i];
            _kept[NearSamples.Rows + Re, kept] = adjoint * fields[Re, i];
            _kept[NearSamples.Rows + Im, kept] = adjoint * fields[Im, i];
            _kept[NearSamples.Rows + Beam, kept] = (float)share / fields[Beam, i];
            if (++kept < Run)
                continue;
            AddSlopes(norm.Gradient, variables, kept);
            kept = 0;
        }
        for (var row = NearSamples.Rows; row < _kept.Rows; row++)
            _kept.Row(row)[kept..].Clear();
        AddSlopes(norm.Gradient, variables, kept);
    }

    /// <summary>As an element moves, R − d rises by g = (q − r/R)·R/d, and R/d by g·R/d².</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddSlopes(double[] gradient, double[] variables, int samples)
    {
        var table = _kept;
        for (var n = 0; n < count && samples > 0; n++)
        {
            TLanes x = TLanes.All((float)variables[n]),
                y = TLanes.All((float)variables[count + n]),
                alongX = default,
                alongY = default,
                byWeight = default;
            for (var i = 0; i < samples; i += TLanes.Count)
            {
                Phasor(table, i, x, y, out var cos, out var sin, out var near, out var focus);
                TLanes nearness = At(table, NearSamples.Nearness, i),
                    re = At(table, NearSamples.Rows + Re, i),
                    im = At(table, NearSamples.Rows + Im, i),
                    inPhase = (re * cos + im * sin) * near,
                    byPhase = (im * cos - re * sin) * near * At(table, NearSamples.Frequency, i) * TLanes.All(MathF.Tau),
                    byBeam = At(table, NearSamples.Rows + Beam, i) * focus,
                    toSource = (byPhase + inPhase * nearness * near) * near,
                    toFocus = (byPhase + byBeam * nearness * focus) * focus;
                alongX +=
                    toSource * (At(table, NearSamples.U, i) - nearness * x) - toFocus * (At(table, NearSamples.BeamU, i) - nearness * x);
                alongY +=
                    toSource * (At(table, NearSamples.V, i) - nearness * y) - toFocus * (At(table, NearSamples.BeamV, i) - nearness * y);
                byWeight += inPhase - byBeam;
            }
            gradient[n] += variables[2 * count + n] * alongX.Sum();
            gradient[count + n] += variables[2 * count + n] * alongY.Sum();
            gradient[2 * count + n] += byWeight.Sum();
        }
    }
}
