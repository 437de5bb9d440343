using System.Runtime.CompilerServices;

namespace ClusterOpt.Algorithms.Responses;

/// <summary>Identical elements in a plane, which may move between uses. For one thread.</summary>
internal abstract class PlanarSampler : FieldSampler
{
    public static PlanarSampler For(DirectionSet set, int count) =>
        set.Axes switch
        {
            var (us, vs) when Lanes.Use512 => new SeparableSampler<Lanes512<float>>(us, vs, set.Frequency, count),
            var (us, vs) => new SeparableSampler<NativeLanes<float>>(us, vs, set.Frequency, count),
            _ => set.Directions.Length <= count ? new ShortListSampler(set, count) : new ListSampler(set, count),
        };

    public abstract void MoveTo(ReadOnlySpan<Point> positions);

    /// <summary>Fewer directions than elements, such as one case's tops. Here the elements fill the registers.</summary>
    private sealed class ShortListSampler(DirectionSet set, int count) : PlanarSampler
    {
        private readonly ComplexDense<float> _phasors = new(set.Directions.Length, count, isBrief: true),
            _row = new(1, count);
        private readonly Dense<float> _positions = new(2, count);

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override void MoveTo(ReadOnlySpan<Point> positions)
        {
            Span<float> xs = _positions.PaddedRow(0),
                ys = _positions.PaddedRow(1);
            for (var n = 0; n < positions.Length; n++)
                (xs[n], ys[n]) = ((float)positions[n].X, (float)positions[n].Y);
            for (var i = 0; i < _phasors.Rows; i++)
            {
                var k = set.Directions[i].Sines * set.Frequency;
                Phasors.Fill(xs, (float)k.X, ys, (float)k.Y, _phasors.Re.PaddedRow(i), _phasors.Im.PaddedRow(i));
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override void Radiate(ReadOnlySpan<Complex> currents, ComplexDense<float> fields)
        {
            _row.Clear(0);
            _row.Write(0, currents);
            fields.Clear(0);
            for (var i = 0; i < _phasors.Rows; i++)
                fields[0, i] = _phasors.Dot(i, _row, 0);
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override void Backproject(ComplexDense<float> adjoints, Sensitivities sums)
        {
            Span<Complex> plain = new Complex[3 * _phasors.Rows];
            Span<Complex> alongX = plain.Slice(_phasors.Rows, _phasors.Rows),
                alongY = plain[(2 * _phasors.Rows)..];
            for (var i = 0; i < _phasors.Rows; i++)
            {
                plain[i] = adjoints[0, i];
                var turned = plain[i] * new Complex(0, Math.Tau * set.Frequency);
                (alongX[i], alongY[i]) = (turned * set.Directions[i].U, turned * set.Directions[i].V);
            }
            AddSum(plain[.._phasors.Rows], sums.ToCurrent);
            if (!sums.HasPositions)
                return;
            AddSum(alongX, sums.AlongX);
            AddSum(alongY, sums.AlongY);
        }

        private void AddSum(ReadOnlySpan<Complex> scales, Complex[] totals)
        {
            _row.Clear(0);
            _row.AddRows(0, scales, _phasors);
            _row.AddTo(0, totals);
        }
    }

    /// <summary>Any directions, from a table of phasors.</summary>
    private sealed class ListSampler : PlanarSampler
    {
        private readonly Dense<float> _sines;
        private readonly ComplexDense<float> _phasors,
            _moments;

        public ListSampler(DirectionSet set, int count)
        {
            _sines = new(2, set.Directions.Length);
            _phasors = new(count, set.Directions.Length, isBrief: set.Directions.Length <= 64);
            _moments = new(2, set.Directions.Length);
            foreach (var (i, direction) in set.Directions.Index())
                (_sines[0, i], _sines[1, i]) = ((float)(set.Frequency * direction.U), (float)(set.Frequency * direction.V));
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override void MoveTo(ReadOnlySpan<Point> positions)
        {
            for (var n = 0; n < positions.Length; n++)
            {
                var (x, y) = ((float)positions[n].X, (float)positions[n].Y);
                Phasors.Fill(_sines.PaddedRow(0), x, _sines.PaddedRow(1), y, _phasors.Re.PaddedRow(n), _phasors.Im.PaddedRow(n));
            }
        }

        public override void Radiate(ReadOnlySpan<Complex> currents, ComplexDense<float> fields) =>
            TableSampler.Sum(_phasors, currents, fields, 0);

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override void Backproject(ComplexDense<float> adjoints, Sensitivities sums)
        {
            for (var n = 0; n < _phasors.Rows; n++)
                sums.ToCurrent[n] += _phasors.Dot(n, adjoints, 0);
            if (!sums.HasPositions)
                return;
            for (var i = 0; i < _sines.Columns; i++)
            {
                var turned = adjoints[0, i] * new Complex(0, Math.Tau);
                (_moments[0, i], _moments[1, i]) = (turned * _sines[0, i], turned * _sines[1, i]);
            }
            for (var n = 0; n < _phasors.Rows; n++)
            {
                sums.AlongX[n] += _phasors.Dot(n, _moments, 0);
                sums.AlongY[n] += _phasors.Dot(n, _moments, 1);
            }
        }
    }
}
