using System.Runtime.CompilerServices;

namespace ClusterOpt.Algorithms.Responses;

/// <summary>
/// The currents of a lattice whose elements come and go, at one frequency and for several sets of drives. An element that is off is
/// not there at all. The coupling matrix is kept with the sites that are on swept by Gauss and Jordan, so that its block for those
/// is their M⁻¹. A site then comes or goes in one more sweep. For one thread.
/// </summary>
internal sealed class SwitchedCurrents
{
    private readonly ComplexDense<double>? _swept;

    /// <summary>
    /// A row for each set of drives: the current of a site that is on, and otherwise its drive less what the others induce.
    /// </summary>
    private readonly ComplexDense<double> _solved,
        _scratch;

    private readonly bool[] _isOn;

    /// <param name="matrix">The whole of M for all sites, or null if they do not couple.</param>
    /// <param name="drives">What each site would be given.</param>
    public SwitchedCurrents(ComplexDense<double>? matrix, Complex[][] drives)
    {
        var count = drives[0].Length;
        _isOn = new bool[count];
        _solved = new(drives.Length, count);
        _scratch = new(2, count);
        for (var k = 0; k < drives.Length * count; k++)
            _solved[k / count, k % count] = drives[k / count][k % count];
        _swept = matrix is null ? null : new(count, count);
        for (var row = 0; matrix is not null && row < count; row++)
            _swept?.AddScaled(row, 1, matrix, row);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Toggle(int site)
    {
        _isOn[site] = !_isOn[site];
        if (_swept is not { } swept)
            return;
        var inverse = 1 / swept[site, site];
        for (var i = 0; i < _isOn.Length; i++)
            (_scratch[0, i], _scratch[1, i]) = (swept[site, i] * inverse, swept[i, site]);
        for (var i = 0; i < _isOn.Length; i++)
        {
            swept.AddScaled(i, -_scratch[1, i], _scratch, 0);
            swept[i, site] = -_scratch[1, i] * inverse;
        }
        for (var j = 0; j < _isOn.Length; j++)
            swept[site, j] = _scratch[0, j];
        swept[site, site] = inverse;
        for (var row = 0; row < _solved.Rows; row++)
        {
            var step = _solved[row, site] * inverse;
            _solved.AddScaled(row, -step, _scratch, 1);
            _solved[row, site] = step;
        }
    }

    /// <summary>Every site's current for one set of drives, perhaps as it would be if one site were toggled.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Complex[] Currents(int row, int? toggled = null)
    {
        var currents = new Complex[_isOn.Length];
        for (var i = 0; i < currents.Length; i++)
            currents[i] = _isOn[i] ? _solved[row, i] : default;
        if (toggled is not { } site)
            return currents;
        var step = Step(row, site);
        for (var i = 0; _swept is not null && i < currents.Length; i++)
            currents[i] -= _isOn[i] ? _swept[i, site] * step : default;
        currents[site] = _isOn[site] ? default : step;
        return currents;
    }

    /// <summary>For a cost that rises by Re Σ Gₙ·dIₙ: adds, to first order, what each site's being on makes of it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddSlopes(int row, Complex[] byCurrent, double[] slopes)
    {
        _scratch.Clear(0);
        for (var i = 0; i < _isOn.Length; i++)
        {
            if (_isOn[i] && _swept is not null)
                _scratch.AddScaled(0, byCurrent[i], _swept, i);
        }
        for (var site = 0; site < _isOn.Length; site++)
        {
            var total =
                _swept is null ? byCurrent[site]
                : _isOn[site] ? _scratch[0, site]
                : byCurrent[site] - _scratch[0, site];
            slopes[site] += (total * Step(row, site)).Real;
        }
    }

    private Complex Step(int row, int site) => _swept is null ? _solved[row, site] : _solved[row, site] / _swept[site, site];
}
