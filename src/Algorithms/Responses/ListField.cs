using System.Runtime.CompilerServices;

namespace ClusterOpt.Algorithms.Responses;

/// <summary>
/// Weighted fields in any directions, and the way back from adjoints of them to slopes. It takes the samples in runs short enough
/// for every element's phasors to stay in the cache.
/// </summary>
internal sealed class ListField<TLanes, T>
    where TLanes : struct, ILanes<TLanes, T>
    where T : unmanaged, INumber<T>
{
    private const int X = 0,
        Y = 1,
        Weight = 2;

    private readonly Dense<T> _elements,
        _phasors,
        _field,
        _slopes;
    private readonly bool _isWeighted;
    private Dense<T> _samples = new(3, 0);
    private int _count,
        _first,
        _length;

    /// <param name="elements">Rows of x, y and weight, which the caller fills before each use.</param>
    /// <param name="sharingCache">The elements whose phasors are in the cache together.</param>
    /// <param name="isWeighted">Whether the samples' weights apply.</param>
    public ListField(Dense<T> elements, int sharingCache, bool isWeighted)
    {
        var run = Math.Clamp(Lanes.Pad(16384 / sharingCache), 128, 256);
        _isWeighted = isWeighted;
        (_elements, _phasors, _field, _slopes) = (elements, new(2 * elements.Columns, run), new(2, run), new(3, elements.Columns));
    }

    public int Runs => (_count + _field.Columns - 1) / _field.Columns;
    public FieldRows<T> Fields => new(_field.Row(0)[.._length], _field.Row(1));

    /// <summary>Keeps the samples that lie outside the ellipse, if there is one.</summary>
    public void SetSamples(ReadOnlySpan<Sample> samples, Symmetric2? ellipse)
    {
        if (_samples.Columns < samples.Length)
            _samples = new Dense<T>(3, Lanes.Pad(samples.Length * 3 / 2));
        _count = 0;
        foreach (var (direction, weight) in samples)
        {
            if (ellipse?.Form(direction) < 1)
                continue;
            (_samples[X, _count], _samples[Y, _count]) = (T.CreateTruncating(direction.X), T.CreateTruncating(direction.Y));
            _samples[Weight, _count++] = _isWeighted ? T.CreateTruncating(weight) : T.One;
        }
        _samples.PaddedRow(Weight)[_count..Lanes.Pad(_count)].Clear();
    }

    /// <summary>Computes the fields of one run, and returns their highest power.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Compute(int run)
    {
        _first = run * _field.Columns;
        _length = Lanes.Pad(Math.Min(_field.Columns, _count - _first));
        var (stride, elements, length) = (_phasors.Stride, _elements.Columns, _length);
        ref T phasors = ref _phasors[0, 0],
            xs = ref _elements[X, 0],
            ys = ref _elements[Y, 0],
            weights = ref _elements[Weight, 0];
        TLanes peak = default;
        for (var j = 0; j < length; j += TLanes.Count)
        {
            TLanes u = TLanes.Load(in _samples[X, _first], j),
                v = TLanes.Load(in _samples[Y, _first], j),
                re = default,
                im = default;
            for (int k = 0, at = j; k < elements; k++, at += 2 * stride)
            {
                var turns = TLanes.MultiplyAdd(u, TLanes.All(Unsafe.Add(ref xs, k)), v * TLanes.All(Unsafe.Add(ref ys, k)));
                Phasors.CosSin<TLanes, T>(turns, out var cos, out var sin);
                cos.Store(ref phasors, at);
                sin.Store(ref phasors, at + stride);
                var weight = TLanes.All(Unsafe.Add(ref weights, k));
                (re, im) = (TLanes.MultiplyAdd(weight, cos, re), TLanes.MultiplyAdd(weight, sin, im));
            }
            var envelope = TLanes.Load(in _samples[Weight, _first], j);
            (re *= envelope).Store(ref _field[0, 0], j);
            (im *= envelope).Store(ref _field[1, 0], j);
            peak = TLanes.Max(peak, re * re + im * im);
        }
        return double.CreateTruncating(Lanes.Largest<TLanes, T>(peak));
    }

    /// <summary>From adjoints in place of the run's fields: the slopes in x and y, both but for 2πw, and perhaps in the weights.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Dense<T> Slopes(bool inWeights)
    {
        ref T re = ref _field[0, 0],
            im = ref _field[1, 0],
            us = ref _samples[X, _first],
            vs = ref _samples[Y, _first];
        var length = _length;
        for (var j = 0; j < length; j += TLanes.Count)
        {
            var envelope = TLanes.Load(in _samples[Weight, _first], j);
            (TLanes.Load(in re, j) * envelope).Store(ref re, j);
            (TLanes.Load(in im, j) * envelope).Store(ref im, j);
        }
        Span<T> inX = _slopes.Row(X),
            inY = _slopes.Row(Y),
            inWeight = _slopes.Row(Weight);
        ref var phasors = ref _phasors[0, 0];
        var stride = _phasors.Stride;
        for (var k = 0; k < inX.Length; k++)
        {
            ref T cosines = ref Unsafe.Add(ref phasors, 2 * k * stride),
                sines = ref Unsafe.Add(ref cosines, stride);
            TLanes alongX = default,
                alongY = default,
                alongWeight = default;
            for (var j = 0; j < length; j += TLanes.Count)
            {
                TLanes cos = TLanes.Load(in cosines, j),
                    sin = TLanes.Load(in sines, j),
                    onRe = TLanes.Load(in re, j),
                    onIm = TLanes.Load(in im, j);
                var turn = cos * onIm - sin * onRe;
                alongX = TLanes.MultiplyAdd(turn, TLanes.Load(in us, j), alongX);
                alongY = TLanes.MultiplyAdd(turn, TLanes.Load(in vs, j), alongY);
                alongWeight += TLanes.MultiplyAdd(cos, onRe, sin * onIm);
            }
            (inX[k], inY[k], inWeight[k]) = (alongX.Sum(), alongY.Sum(), inWeights ? alongWeight.Sum() : T.Zero);
        }
        return _slopes;
    }
}
