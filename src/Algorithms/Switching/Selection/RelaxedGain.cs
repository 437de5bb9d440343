namespace ClusterOpt.Algorithms.Switching.Selection;

/// <summary>
/// The covariance as σ(I + BBᴴ). For any selection, σ·aᴴR⁻¹a is then the minimum over x of ‖x‖² + Σ|aᵢ − Bᵢx|² over the
/// selected antennas, so every x bounds it from above.
/// </summary>
internal sealed class InterferenceModel
{
    public InterferenceModel(Reception reception)
    {
        var eigen = reception.Covariance.Eigen();
        (Reception, Noise, Steering) = (reception, eigen[0].Value, reception.Steering(reception.Array.All));
        var strong = eigen.Where(pair => pair.Value > Noise * (1 + 1e-9) + 1e-14 * eigen[^1].Value).ToArray();
        Rank = strong.Length;
        Rows =
        [
            .. reception.Array.All.Select(i =>
                strong.Select(pair => Complex.Conjugate(pair.Vector[i]) * Math.Sqrt(pair.Value / Noise - 1)).ToArray()
            ),
        ];
    }

    public Reception Reception { get; }
    public double Noise { get; }
    public int Rank { get; }
    public Complex[] Steering { get; }

    /// <summary>Bᵢᴴ for each antenna.</summary>
    public Complex[][] Rows { get; }
}

/// <summary>
/// The gain when each antenna is switched on by a share between 0 and 1. It is concave in the shares, and moving a share
/// within a group is a rank-two change whose effect has a closed form.
/// </summary>
internal sealed class RelaxedGain
{
    private readonly InterferenceModel _model;
    private readonly Hermitian _inverse;
    private readonly Complex[] _x,
        _first,
        _second;

    public RelaxedGain(InterferenceModel model, double[] shares)
    {
        (_model, Shares, _first, _second) = (model, shares, new Complex[model.Rank], new Complex[model.Rank]);
        var (normal, adjoint) = (Hermitian.Identity(model.Rank), new Complex[model.Rank]);
        for (var i = 0; i < shares.Length; i++)
        {
            if (shares[i] == 0)
                continue;
            normal.AddOuter(shares[i], model.Rows[i]);
            for (var k = 0; k < adjoint.Length; k++)
                adjoint[k] += shares[i] * model.Steering[i] * model.Rows[i][k];
        }
        _inverse = normal.Inverse();
        _x = _inverse.Times(adjoint);
    }

    public double[] Shares { get; }

    /// <summary>‖x‖²/σ, the part of the bound that no choice changes.</summary>
    public double Base => Hermitian.Inner(_x, _x).Real / _model.Noise;

    public double Value => Base + Shares.Select((share, i) => share * Worth(i)).Sum();

    /// <summary>What an antenna adds to the bound, which is also the slope of the gain in its share.</summary>
    public double Worth(int antenna) => Residual(antenna).Power() / _model.Noise;

    /// <summary>
    /// Moves the best amount from one antenna to another, or if it must be whole, all or nothing. Returns whether any moved.
    /// </summary>
    public bool Trade(int from, int to, bool whole)
    {
        _inverse.Multiply(_model.Rows[to], _first);
        _inverse.Multiply(_model.Rows[from], _second);
        Complex gained = Residual(to),
            lost = Residual(from),
            across = Hermitian.Inner(_model.Rows[to], _second);
        double onTo = Hermitian.Inner(_model.Rows[to], _first).Real,
            onFrom = Hermitian.Inner(_model.Rows[from], _second).Real;
        // Moving t changes the gain by (at − et²)/(1 + bt − dt²).
        double a = gained.Power() - lost.Power(),
            b = onTo - onFrom,
            d = onTo * onFrom - across.Power();
        var e = onFrom * gained.Power() + onTo * lost.Power() - 2 * (Complex.Conjugate(gained) * across * lost).Real;
        var amount = whole
            ? (a - e > 1e-9 * (1 + b - d) ? 1 : 0)
            : Math.Min(a / (e + Math.Sqrt(Math.Max(e * e - a * (a * d - e * b), 0))), Shares[from]);
        if (!(amount > 0))
            return false;
        Change(to, amount, _first);
        _inverse.Multiply(_model.Rows[from], _second);
        Change(from, -amount, _second);
        return true;
    }

    private Complex Residual(int antenna) => _model.Steering[antenna] - Hermitian.Inner(_model.Rows[antenna], _x);

    private void Change(int antenna, double amount, Complex[] solved)
    {
        var scale = amount / (1 + amount * Hermitian.Inner(_model.Rows[antenna], solved).Real);
        var step = scale * Residual(antenna);
        for (var k = 0; k < _x.Length; k++)
            _x[k] += step * solved[k];
        _inverse.AddOuter(-scale, solved);
        Shares[antenna] += amount;
    }
}
