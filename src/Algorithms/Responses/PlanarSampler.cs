using System.Runtime.CompilerServices;

namespace ClusterOpt.Algorithms.Responses;

/// <summary>Identical elements in a plane, which may move between uses. For one thread.</summary>
internal abstract class PlanarSampler : FieldSampler
{
    public static PlanarSampler For(DirectionSet set, int count) =>
        set.Axes is var (us, vs) ? new SeparableSampler(us, vs, set.Frequency, count) : new ListSampler(set, count);

    public abstract void MoveTo(ReadOnlySpan<Point> positions);

    /// <summary>Any directions, from a table of phasors.</summary>
    private sealed class ListSampler : PlanarSampler
    {
        private readonly Dense<float> _sines;
        private readonly ComplexDense<float> _phasors,
            _moments;

        public ListSampler(DirectionSet set, int count)
        {
            _sines = new(2, set.Directions.Length);
            _phasors = new(count, set.Directions.Length);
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
