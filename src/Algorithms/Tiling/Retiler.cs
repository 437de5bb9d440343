namespace ClusterOpt.Algorithms.Tiling;

/// <summary>
/// Proposes other covers of a few neighbouring tiles: it lays one tile at random, and fills in around it. For one thread.
/// </summary>
/// <param name="placements">Where tiles could lie.</param>
/// <param name="cover">The cover that <see cref="Accept"/> changes.</param>
/// <param name="random">Draws the proposals.</param>
internal sealed class Retiler(Placements placements, int[] cover, RandomStream random)
{
    /// <summary>A gap is widened only while it has at most this many sites, so it never has more than <see cref="MostSites"/>.</summary>
    private const int SmallGap = 16;

    public const int MostSites = SmallGap + TileShape.MostCells * TileShape.MostCells;

    private const int Attempts = 200,
        MostNodes = 100;

    private readonly bool[] _isBare = new bool[cover.Length];
    private readonly List<int> _gap = [];
    private int _nodes,
        _lifted;

    /// <summary>The proposal's new tiles. They cover whole tiles of the present cover.</summary>
    public List<int> Laid { get; } = [];

    public int Tiles { get; private set; } = cover.Distinct().Count();

    private int TilesProposed { get; set; }

    /// <summary>False if none was found that has at most so many tiles in all, or no more than now.</summary>
    public bool Propose(int mostTiles)
    {
        for (var attempt = 0; attempt < Attempts; attempt++)
        {
            var tile = random.Below(placements.Sites.Length);
            if (cover[placements.Sites[tile][0]] == tile || !Fill(tile))
                continue;
            TilesProposed = Tiles - _lifted + Laid.Count;
            if (TilesProposed > Math.Max(mostTiles, Tiles))
                continue;
            Laid.RemoveAll(laid => cover[placements.Sites[laid][0]] == laid);
            return true;
        }
        return false;
    }

    public void Accept()
    {
        Tiles = TilesProposed;
        foreach (var tile in Laid)
        {
            foreach (var site in placements.Sites[tile])
                cover[site] = tile;
        }
    }

    /// <summary>Takes so many proposals whatever they do to the pattern, which also brings the count of tiles down to the most.</summary>
    public void Shuffle(int proposals, int mostTiles)
    {
        for (var i = 0; i < proposals && Propose(mostTiles); i++)
        {
            Cancellation.Check();
            Accept();
        }
    }

    private bool Fill(int tile)
    {
        _gap.Clear();
        Laid.Clear();
        (_nodes, _lifted) = (0, 0);
        LiftUnder(tile);
        for (var wider = random.Below(3); wider > 0 && _gap.Count <= SmallGap; wider--)
            LiftUnder(random.Pick(placements.Covering[_gap[random.Below(_gap.Count)]]));
        _gap.Sort();
        Lay(tile);
        var isFilled = FillFrom(0);
        foreach (var site in _gap)
            _isBare[site] = false;
        return isFilled;
    }

    private void LiftUnder(int tile)
    {
        foreach (var under in placements.Sites[tile])
        {
            if (_isBare[under])
                continue;
            _lifted++;
            _gap.AddRange(placements.Sites[cover[under]]);
            Mark(cover[under], isBare: true);
        }
    }

    /// <summary>The first bare site must be the first of its tile, so each cover is met once.</summary>
    private bool FillFrom(int place)
    {
        while (place < _gap.Count && !_isBare[_gap[place]])
            place++;
        if (place == _gap.Count)
            return true;
        var choices = placements.Beginning[_gap[place]];
        var first = random.Below(choices.Length);
        for (var i = 0; i < choices.Length && _nodes < MostNodes; i++)
        {
            var tile = choices[(first + i) % choices.Length];
            if (!Fits(tile))
                continue;
            Lay(tile);
            if (FillFrom(place + 1))
                return true;
            Laid.RemoveAt(Laid.Count - 1);
            Mark(tile, isBare: true);
        }
        return false;
    }

    private bool Fits(int tile)
    {
        foreach (var site in placements.Sites[tile])
        {
            if (!_isBare[site])
                return false;
        }
        return true;
    }

    private void Lay(int tile)
    {
        _nodes++;
        Laid.Add(tile);
        Mark(tile, isBare: false);
    }

    private void Mark(int tile, bool isBare)
    {
        foreach (var site in placements.Sites[tile])
            _isBare[site] = isBare;
    }
}
