namespace ClusterOpt.Algorithms.Tiling;

/// <summary>
/// Finds a cover by laying tiles over bare sites and lifting those in their way. The bare sites drift towards one of their number,
/// where they meet and vanish. For one thread.
/// </summary>
internal sealed class RandomCover(Placements placements, Cell[] cells, RandomStream random)
{
    private const int Bare = -1,
        Meetings = 8,
        StepsPerSite = 2000,
        LeastSteps = 1_000_000;

    /// <summary>In units of the temperature: the energy of a bare site, and its rise with each cell from the meeting place.</summary>
    private const double OfSite = 2.3,
        OfDistance = 0.6;

    private readonly int[] _cover = [.. cells.Select(_ => Bare)];
    private readonly List<int> _lifted = [];

    /// <summary>The sites that are bare, and some that have been covered since.</summary>
    private readonly List<int> _bare = [.. Enumerable.Range(0, cells.Length)];
    private readonly bool[] _isListed = [.. cells.Select(_ => true)];

    /// <summary>Each site's from the meeting place, in cells.</summary>
    private double[] _distances = [];

    /// <summary>After a search that failed, a site that stayed bare.</summary>
    public int Uncovered => Array.IndexOf(_cover, Bare);

    public int[]? Find()
    {
        var steps = Math.Max(StepsPerSite * cells.Length, LeastSteps);
        for (var step = 0; step < steps && PickBare() is { } site; step++)
        {
            Cancellation.Check();
            if (step % (steps / Meetings) == 0)
                _distances = Array.ConvertAll(cells, cell =>
                    new Point(cell.Column - cells[site].Column, cell.Row - cells[site].Row).Length
                );
            TryLay(random.Pick(placements.Covering[site]), site);
        }
        return Uncovered < 0 ? _cover : null;
    }

    private int? PickBare()
    {
        while (_bare.Count > 0)
        {
            var i = random.Below(_bare.Count);
            if (_cover[_bare[i]] == Bare)
                return _bare[i];
            (_isListed[_bare[i]], _bare[i]) = (false, _bare[^1]);
            _bare.RemoveAt(_bare.Count - 1);
        }
        return null;
    }

    private double Energy(int tile, int over)
    {
        var energy = 0.0;
        foreach (var site in placements.Sites[tile])
            energy += OfSite + OfDistance * (_distances[site] - _distances[over]);
        return energy;
    }

    private void TryLay(int tile, int over)
    {
        var rise = -Energy(tile, over);
        _lifted.Clear();
        foreach (var site in placements.Sites[tile])
        {
            if (_cover[site] == Bare || _lifted.Contains(_cover[site]))
                continue;
            _lifted.Add(_cover[site]);
            rise += Energy(_cover[site], over);
        }
        if (random.Uniform() > Math.Exp(-rise))
            return;
        foreach (var site in _lifted.SelectMany(other => placements.Sites[other]))
        {
            if (!_isListed[site])
                _bare.Add(site);
            (_cover[site], _isListed[site]) = (Bare, true);
        }
        foreach (var site in placements.Sites[tile])
            _cover[site] = tile;
    }
}
