using System.Runtime.CompilerServices;

namespace ClusterOpt.Algorithms.Subarrays;

/// <summary>What a list of fixed directions adds to the p-norm of a layout of tiles. For one thread.</summary>
internal interface ITileNorm
{
    /// <summary>Keeps the samples that lie outside this ellipse.</summary>
    void Watch(ReadOnlySpan<TileSample> samples, Symmetric2 mainlobe);

    void AddTo(RunningNorm norm, ReadOnlySpan<Point> centres);

    static ITileNorm Create<T>(int tiles)
        where T : unmanaged, INumber<T> => Lanes.Use512 ? new TileNorm<Lanes512<T>, T>(tiles) : new TileNorm<NativeLanes<T>, T>(tiles);
}

/// <summary>It takes the samples in runs short enough for every tile's phasors to stay in the cache.</summary>
internal sealed class TileNorm<TLanes, T>(int tiles) : ITileNorm
    where TLanes : struct, ILanes<TLanes, T>
    where T : unmanaged, INumber<T>
{
    private const int Run = 256,
        U = 0,
        V = 1,
        Envelope = 2;

    private readonly Dense<T> _phasors = new(2 * tiles, Run),
        _field = new(2, Run);
    private Dense<T> _samples = new(3, 0);
    private int _count;

    public void Watch(ReadOnlySpan<TileSample> samples, Symmetric2 mainlobe)
    {
        if (_samples.Columns < samples.Length)
            _samples = new Dense<T>(3, Lanes.Pad(samples.Length * 3 / 2));
        _count = 0;
        foreach (var (direction, envelope) in samples)
        {
            if (mainlobe.Form(direction) < 1)
                continue;
            (_samples[U, _count], _samples[V, _count]) = (T.CreateTruncating(direction.X), T.CreateTruncating(direction.Y));
            _samples[Envelope, _count++] = T.CreateTruncating(envelope / tiles);
        }
        _samples.PaddedRow(Envelope)[_count..Lanes.Pad(_count)].Clear();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddTo(RunningNorm norm, ReadOnlySpan<Point> centres)
    {
        for (var first = 0; first < _count; first += Run)
        {
            var length = Lanes.Pad(Math.Min(Run, _count - first));
            norm.Admit(Fields(centres, first, length));
            norm.Add(PNorm.Pulls<TLanes, T>(_field.Row(0)[..length], _field.Row(1)[..length], norm.Peak, norm.Power, norm.Floor));
            for (var k = 0; k < tiles; k++)
                Coordinates.Add(norm.Gradient, tiles, k, Slope(k, first, length) * (Math.Tau / norm.Peak));
        }
    }

    /// <summary>Returns the highest power.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Fields(ReadOnlySpan<Point> centres, int first, int length)
    {
        Span<T> us = _samples.PaddedRow(U).Slice(first, length),
            vs = _samples.PaddedRow(V).Slice(first, length);
        for (var k = 0; k < tiles; k++)
        {
            T x = T.CreateTruncating(centres[k].X),
                y = T.CreateTruncating(centres[k].Y);
            Phasors.Fill<TLanes, T>(us, x, vs, y, _phasors.Row(2 * k), _phasors.Row(2 * k + 1));
        }
        var (stride, count) = (_phasors.Stride, tiles);
        ref T phasors = ref _phasors[0, 0],
            envelopes = ref _samples[Envelope, first],
            fieldRe = ref _field[0, 0],
            fieldIm = ref _field[1, 0];
        TLanes peak = default;
        for (var j = 0; j < length; j += TLanes.Count)
        {
            TLanes re = default,
                im = default,
                envelope = TLanes.Load(in envelopes, j);
            for (var k = 0; k < count; k++)
            {
                re += TLanes.Load(in phasors, 2 * k * stride + j);
                im += TLanes.Load(in phasors, (2 * k + 1) * stride + j);
            }
            (re *= envelope).Store(ref fieldRe, j);
            (im *= envelope).Store(ref fieldIm, j);
            peak = TLanes.Max(peak, re * re + im * im);
        }
        return double.CreateTruncating(Lanes.Largest<TLanes, T>(peak));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Point Slope(int tile, int first, int length)
    {
        ref T cos = ref _phasors[2 * tile, 0],
            sin = ref _phasors[2 * tile + 1, 0],
            re = ref _field[0, 0],
            im = ref _field[1, 0];
        ref T us = ref _samples[U, first],
            vs = ref _samples[V, first],
            envelopes = ref _samples[Envelope, first];
        TLanes alongX = default,
            alongY = default;
        for (var j = 0; j < length; j += TLanes.Count)
        {
            var turn =
                (TLanes.Load(in cos, j) * TLanes.Load(in im, j) - TLanes.Load(in sin, j) * TLanes.Load(in re, j))
                * TLanes.Load(in envelopes, j);
            alongX = TLanes.MultiplyAdd(turn, TLanes.Load(in us, j), alongX);
            alongY = TLanes.MultiplyAdd(turn, TLanes.Load(in vs, j), alongY);
        }
        return new Point(double.CreateTruncating(alongX.Sum()), double.CreateTruncating(alongY.Sum()));
    }
}
