using System.Runtime.CompilerServices;

namespace ClusterOpt.Algorithms.Objectives;

/// <summary>Sites whose cases do not fold: they couple, or stand on a curve. Safe to share between threads.</summary>
internal sealed class CaseSites : ISiteModel
{
    /// <summary>In radians. Sites cannot move a lobe between steerings as free positions can, so the lattice is all there is.</summary>
    private const double SteeringStep = 0.15;

    /// <summary>In modelled microseconds: past this for one step, the lattice of steerings is coarser.</summary>
    private const double LongestStep = 2e4;

    private readonly ArrayResponse _response;
    private readonly MutualCoupling? _coupling;
    private readonly CaseSamples _samples;
    private readonly double[] _frequencies;
    private readonly Case[] _cases;
    private readonly int _free;
    private readonly bool _isSeparable;

    /// <summary>If the fields are those of gains, and not relative to the beam's.</summary>
    private readonly ElementGain? _gain;
    private readonly Once<SampledCase[]> _sampled;
    private readonly Once<Dictionary<DirectionSet, FieldSampler>> _tables;
    private readonly Once<ComplexDense<double>[]> _matrices;

    /// <param name="sites">Those that may come and go, and then those that stay on.</param>
    /// <param name="free">The number of the former.</param>
    /// <param name="specification">What is asked.</param>
    /// <param name="isForMask">Whether the cost is that of the mask's rows over their ceilings, in place of the sidelobes.</param>
    public CaseSites(ArrayGeometry sites, int free, Specification specification, bool isForMask = false)
    {
        var service = specification.Service;
        _gain = specification.IsAbsolute && !isForMask ? service.Gain : null;
        (_coupling, _free) = (service.Coupling, free);
        _response = new(sites, service.Elements with { Coupling = null }, service.Band);
        _isSeparable = specification.IsSeparable(_response);
        _samples = new(
            specification,
            sites.Size,
            sites.IsCurved,
            _response.Common,
            specification.IsCut ? 6
                : sites.IsCurved ? 3
                : 4
        );
        _frequencies = [.. new[] { service.Band.Low, service.Band.High }.Distinct()];
        var step = SteeringStep;
        while (step < 0.5 && specification.Cases(step, _frequencies).Length * WorkOfCase > LongestStep)
            step *= 1.2;
        _cases = specification.Cases(step, _frequencies);
        SampledCase Masked(Case inCase) =>
            _samples.Of(specification.Windows.SelectMany(window => window.At(inCase.Frequency).Samples(MaskedSites.PerLobe)))[0];
        _sampled = new(() => Array.ConvertAll(_cases, inCase => isForMask ? Masked(inCase) : _samples.Whole(inCase)));
        _tables = new(Samplers);
        _matrices = new(() => _coupling is { } coupling ? Array.ConvertAll(_frequencies, s => Matrix(coupling, s)) : []);
    }

    public double Work => _cases.Length * WorkOfCase + (_coupling is null ? 0 : _frequencies.Length * 6e-4 * Count * Count);
    public int Shortlist => _cases.Length > 4 ? 1 : 3;

    private int Count => _response.Count;

    private double WorkOfCase =>
        20 + Count * (0.2 + _samples.Count * (_isSeparable ? 1.8e-4 : 1.1e-3)) + (_coupling is null ? 0 : 2e-4 * Count * Count);

    public ISiteCost Cost(int power) => new CaseSiteCost(this, power);

    private Dictionary<DirectionSet, FieldSampler> Samplers() =>
        _sampled.Value.SelectMany(sampled => sampled.Parts.Select(part => part.Set)).Distinct().ToDictionary(set => set, _response.Sampler);

    private ComplexDense<double> Matrix(MutualCoupling coupling, double frequency)
    {
        var matrix = new ComplexDense<double>(Count, Count);
        coupling.WriteMatrix(matrix, _response.Geometry.InPlane, frequency);
        for (var m = 0; m < Count; m++)
        {
            for (var n = 0; n < m; n++)
                matrix[m, n] = matrix[n, m];
        }
        return matrix;
    }

    private sealed class CaseSiteCost : ISiteCost
    {
        /// <summary>A choice that is blind towards the beam is as bad as one whose field is this weak.</summary>
        private const double Faintest = 1e-4;

        private readonly int _power;
        private readonly ElementGain? _gain;
        private readonly SampledCase[] _sampled;
        private readonly SwitchedCurrents[] _currents;
        private readonly (SwitchedCurrents Currents, int Row, Complex[] TowardsBeam)[] _cases;
        private readonly CaseFields _fields;
        private readonly Sensitivities _sums;
        private readonly double[] _slopes;

        public CaseSiteCost(CaseSites sites, int power)
        {
            var response = sites._response;

            // Tables are shared, but a planar sampler has scratch space of its own.
            var samplers = sites._isSeparable ? sites.Samplers() : sites._tables.Value;
            var ones = Enumerable.Repeat(Complex.One, sites.Count).ToArray();
            var groups = sites._cases.GroupBy(inCase => inCase.Frequency).ToArray();
            (_power, _sampled, _gain) = (power, sites._sampled.Value, sites._gain);
            _currents =
            [
                .. groups.Select(
                    (group, i) =>
                        new SwitchedCurrents(
                            sites._matrices.Value.ElementAtOrDefault(i),
                            [.. group.Select(inCase => response.Steered(ones, inCase))]
                        )
                ),
            ];
            _cases =
            [
                .. groups.SelectMany(
                    (group, i) =>
                        group.Select(
                            (inCase, row) => (_currents[i], row, response.PerDrive(inCase.Steering, inCase.Frequency, inCase.Nearness).X)
                        )
                ),
            ];
            _fields = new(set => samplers[set]);
            _sums = new(sites.Count, withPositions: false);
            _slopes = new double[sites.Count];
            for (var site = sites._free; site < sites.Count; site++)
                Add(site, 1);
        }

        public double Peak { get; private set; }
        public double Norm { get; private set; }
        public double SlopeScale => 1;

        public void Add(int orbit, float sign)
        {
            foreach (var currents in _currents)
                currents.Toggle(orbit);
        }

        public void Evaluate(bool withSlopes = true)
        {
            Array.Clear(_slopes);
            var norm = Sum(toggled: null, withSlopes ? _slopes : []);
            (Norm, Peak) = (2 * norm.Close(), norm.Peak);
        }

        public float Slope(int orbit) => (float)_slopes[orbit];

        public double Try(int orbit, float sign) => 2 * Sum(orbit, []).Close();

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private RunningNorm Sum(int? toggled, double[] slopes)
        {
            var norm = new RunningNorm(_power, slopes);
            for (var i = 0; i < _cases.Length; i++)
            {
                var (switched, row, towardsBeam) = _cases[i];
                var currents = switched.Currents(row, toggled);
                var beam = Phasors.Dot(currents, towardsBeam);
                var scale =
                    _gain is not null ? Math.Sqrt(_gain.At(_sampled[i].Case.Frequency))
                    : beam.Magnitude > Faintest ? 1 / beam
                    : 1 / Faintest;
                for (var n = 0; n < currents.Length; n++)
                    currents[n] *= scale;
                norm.Admit(_fields.Radiate(_sampled[i], currents));
                var shares = _fields.ToAdjoints(norm.Peak, norm.Power, norm.Floor);
                norm.Add(shares);
                if (slopes.Length == 0)
                    continue;
                _fields.BackprojectScaled(_sums, 1 / norm.Peak, scale, towardsBeam, _gain is null ? shares : 0);
                switched.AddSlopes(row, _sums.ToCurrent, slopes);
            }
            return norm;
        }
    }
}
