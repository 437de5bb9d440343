using System.Runtime.InteropServices;

namespace ClusterOpt.Algorithms.Tiling;

/// <summary>
/// Simulated annealing on the sidelobes' norm. A move covers a few tiles afresh, or changes one's amplitude. For one thread.
/// </summary>
internal sealed class TileWalk
{
    private const int Temperatures = 60,
        Probes = 100;

    /// <summary>The first and the last temperature, over the mean change that a new cover makes.</summary>
    private const double Hottest = 0.15,
        Coldest = 0.015;

    /// <summary>Of the moves. Amplitudes need only follow the tiles roughly, since a descent comes after.</summary>
    private const double AmplitudeShare = 0.15;

    /// <summary>A higher power fits the samples, and lets lobes rise between them.</summary>
    private const int Power = 16;

    private readonly TilingJob _job;
    private readonly TileFields _fields;
    private readonly Retiler _retiler;
    private readonly TaperLimits _limits;
    private readonly RandomStream _random;
    private readonly int[] _cover;
    private readonly double[] _amplitudes;
    private readonly List<SiteChange> _changes = [];
    private double _sum,
        _squares,
        _step = 0.1;

    /// <param name="job">What is asked.</param>
    /// <param name="tables">Its sampled cases.</param>
    /// <param name="start">The tiling to begin from.</param>
    /// <param name="limits">What its amplitudes must keep.</param>
    /// <param name="random">Draws the moves.</param>
    public TileWalk(TilingJob job, TabulatedCase[] tables, TileChoice start, TaperLimits limits, RandomStream random)
    {
        (_job, _fields, _limits, _random) = (job, new(tables), limits, random);
        (_cover, _amplitudes) = (job.Placements.CoverOf(new(start.Channels)), [.. start.Amplitudes]);
        (_retiler, _sum, _squares) = (new(job.Placements, _cover, random), _amplitudes.Sum(), _amplitudes.Sum(Scalars.Square));
        foreach (var some in _cover.Select((tile, site) => new SiteChange(site, tile, _amplitudes[site])).Chunk(Retiler.MostSites))
            _fields.Keep(some, _squares);
    }

    /// <summary>The tilings with the lowest sampled peaks, best first.</summary>
    /// <param name="moves">How many to try.</param>
    /// <param name="heat">The share of the cooling to go through, up to its end.</param>
    /// <param name="finalists">How many to return.</param>
    public List<TileChoice> Run(double moves, double heat, int finalists)
    {
        var best = new List<TileChoice>();
        _fields.Reweigh(Power, _squares);
        Offer(best, finalists);
        var typical = Enumerable.Range(0, Probes).Average(_ => ProposeTiles() ? Math.Abs(_fields.Rise(Changes, Totals().Squares, 1)) : 0);
        for (var level = 0; level < Temperatures && typical > 0; level++)
        {
            var temperature = typical * Coldest * Math.Pow(Hottest / Coldest, heat * (1 - (level + 1.0) / Temperatures));
            _fields.Reweigh(Power, _squares);
            for (var move = 0; move < moves / Temperatures; move++)
            {
                Cancellation.Check();
                if (Move(temperature) && (finalists > 1 || level > Temperatures / 2))
                    Offer(best, finalists);
            }
        }
        return best;
    }

    private Span<SiteChange> Changes => CollectionsMarshal.AsSpan(_changes);

    private void Offer(List<TileChoice> best, int most)
    {
        var peak = _fields.Peak * Math.Pow(Math.Max(_fields.MaskPeak, 1), 4);
        if ((best.Count < most || peak < best[^1].Cost) && !best.Exists(other => Math.Abs(other.Cost - peak) < 1e-5 * peak))
            Stage.Insert(best, new TileChoice(new Channels(_cover).OfElement, [.. _amplitudes], peak), most);
    }

    private bool Move(double temperature)
    {
        var movesTiles = _limits.LargestSpread == 0 || _random.Uniform() > AmplitudeShare;
        if (!(movesTiles ? ProposeTiles() : ProposeAmplitude()))
            return false;
        var ((sum, squares), allowance) = (Totals(), -temperature * Math.Log(1 - _random.Uniform()));
        var isKept = (movesTiles || IsWithinLimits(sum, squares)) && _fields.Rise(Changes, squares, allowance) <= allowance;

        // The step settles where a third of the amplitudes' moves are kept.
        if (!movesTiles)
            _step = Math.Clamp(_step * (isKept ? 1.02 : 0.99), 1e-3, 0.5);
        if (!isKept)
            return false;
        _fields.Keep(Changes, squares);
        (_sum, _squares) = (sum, squares);
        _changes.ForEach(change => _amplitudes[change.Site] = change.Amplitude);
        if (movesTiles)
            _retiler.Accept();
        return true;
    }

    /// <summary>A new tile takes the mean amplitude of its sites, which keeps every limit.</summary>
    private bool ProposeTiles()
    {
        _changes.Clear();
        if (!_retiler.Propose(_job.MostTiles))
            return false;
        foreach (var tile in _retiler.Laid)
            Change(tile, _job.Placements.Sites[tile].Average(site => _amplitudes[site]));
        return true;
    }

    private bool ProposeAmplitude()
    {
        var site = _random.Below(_cover.Length);
        _changes.Clear();
        Change(_cover[site], Math.Abs(_amplitudes[site] + _step * _random.Normal()));
        return true;
    }

    private void Change(int tile, double amplitude)
    {
        foreach (var site in _job.Placements.Sites[tile])
            _changes.Add(new(site, tile, amplitude));
    }

    private (double Sum, double Squares) Totals()
    {
        var (sum, squares) = (_sum, _squares);
        foreach (var (site, _, amplitude) in _changes)
            (sum, squares) = (sum + amplitude - _amplitudes[site], squares + amplitude * amplitude - Scalars.Square(_amplitudes[site]));
        return (sum, squares);
    }

    private bool IsWithinLimits(double sum, double squares)
    {
        var mean = sum / _cover.Length;
        return squares / _cover.Length <= mean * mean * (1 + Scalars.Square(_limits.LargestSpread))
            && _changes[0].Amplitude <= mean * _limits.LargestWeight;
    }
}
