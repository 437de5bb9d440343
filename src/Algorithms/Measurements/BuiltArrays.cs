namespace ClusterOpt.Algorithms.Measurements;

/// <summary>Levels of an array as it might be built, for any elements.</summary>
/// <param name="array">The array as designed.</param>
/// <param name="specification">What is asked.</param>
/// <param name="errors">How the built ones differ.</param>
/// <param name="seed">Draws them.</param>
internal sealed class BuiltArrays(DrivenArray array, Specification specification, ElementErrors errors, long seed)
{
    /// <summary>In modelled microseconds: all trials of one figure.</summary>
    private const double Budget = 2e6;

    /// <summary>So many arrays give a yield to within a few per cent, and to within one.</summary>
    private const int FewestForYield = 100,
        MostForYield = 2000;

    private ArrayGeometry Geometry => array.Response.Geometry;

    public ErrorSpread PeakSidelobe()
    {
        var designed = new LobeSearch(array.Response, specification, Thoroughness.Ranking);
        double LevelDb(RandomStream random)
        {
            var built = Build(random);
            double PeakDb(Direction? only, Complex[] taper)
            {
                var asked = only is { } beam ? specification with { Service = specification.Service.At(beam) } : specification;
                var search = errors.Position == 0 && only is null ? designed : new(built.Response, asked, Thoroughness.Ranking);
                return search.Peak(taper)?.LevelDb ?? Scalars.FloorDb;
            }
            return errors.Worst(specification, array.Response.SteeredPositions, array.Taper, built.Taper, random, PeakDb);
        }
        return ErrorSpread.Draw(Budget / (designed.Work * (errors is { Position: 0, PhaseBits: null } ? 2 : 10)), seed, LevelDb);
    }

    /// <summary>The highest level in a window, over the level that it wants.</summary>
    public ErrorSpread Over(Window window) =>
        ErrorSpread.Draw(Budget / specification.Rules.Length / Work(window), seed, random => ExcessDb(window, Build(random)));

    /// <summary>For each of many arrays, its margins in dB: to its sidelobes' limit if it has one, its rules and then its floors.</summary>
    /// <param name="sidelobes">How the design stands against that limit.</param>
    /// <param name="gain">The design's gain.</param>
    /// <param name="isThorough">Whether to take three times as long.</param>
    public double[][] Margins(Requirement? sidelobes, GainFigures? gain, bool isThorough)
    {
        var (peakDb, work) = sidelobes is null ? (null, 0) : QuickPeak();

        // The quick level is off by a little, and by about the same for every array.
        var limitDb = peakDb?.Invoke(array, null) + sidelobes?.MarginDb;
        double[] Draw(int trial)
        {
            var random = ErrorSpread.Stream(seed, trial);
            var built = Build(random);
            var levelDb = peakDb is null
                ? (double?)null
                : errors.Worst(specification, array.Response.SteeredPositions, array.Taper, built.Taper, random, (only, taper) =>
                    peakDb(built with { Taper = taper }, only)
                );
            double?[] margins =
            [
                limitDb - levelDb,
                .. specification.Ceilings.Select(rule => -ExcessDb(rule.Window, built)),
                .. Floors(built, gain),
            ];
            return [.. margins.OfType<double>()];
        }
        work = (errors.PhaseBits is null ? work : 3 * work) + specification.Windows.Sum(Work) + Geometry.Count;
        var trials = (int)Math.Clamp((isThorough ? 3 : 1) * Budget / work, FewestForYield, MostForYield);
        return [.. Enumerable.Range(0, trials).Select(Draw)];
    }

    /// <summary>A built array's ranking level at one steering or at all, and the modelled microseconds of that.</summary>
    private (Func<DrivenArray, Direction?, double>? PeakDb, double Work) QuickPeak()
    {
        Specification At(Direction? only) =>
            only is { } beam ? specification with { Service = specification.Service.At(beam) } : specification;
        if (!specification.NearlyFolds(Geometry.IsCurved) || array.Peaks is not null)
        {
            var thoroughness = Thoroughness.Ranking with { Work = 2e4 };
            var designed = new LobeSearch(array.Response, specification, thoroughness);
            double Searched(DrivenArray built, Direction? only) =>
                errors.Position == 0 && only is null
                    ? designed.Peak(built.Taper)?.LevelDb ?? Scalars.FloorDb
                    : Ranking.SearchedDb(At(only), built, thoroughness);
            return (Searched, 2 * (errors.Position == 0 ? designed.Work : designed.WorkAlone));
        }
        double Folded(DrivenArray built, Direction? only) =>
            only is null
                ? Ranking.FoldedDb(specification, new(built.Response.Geometry.InPlane, built.Taper), Sidelobes.Exact / 2)
                : Ranking.SearchedDb(At(only), built, Thoroughness.Ranking);
        return (Folded, specification.Region.Lobes(Geometry.Size.Sines) * (Geometry.Count + 200) / 100);
    }

    /// <summary>Both refer to the power that the design is fed, so they fall as the beam's field does.</summary>
    private double?[] Floors(DrivenArray built, GainFigures? gain)
    {
        if (gain is null || !specification.Service.Limits.HasFloor)
            return [];
        var rounded = built with
        {
            Taper = errors.Rounded(array.Response.SteeredPositions, array.Taper, built.Taper, gain.Weakest.Steering),
        };
        var lostDb = gain.EirpDb - GainFigures.In(rounded, specification, gain.Weakest).EirpDb;
        lostDb -= Scalars.PowerDb(built.Taper.Max(Phasors.Power) / array.Taper.Max(Phasors.Power));
        var (ofGain, ofEirp) = gain.Shortfalls(specification.Service);
        return [-(ofGain + lostDb), -(ofEirp + lostDb)];
    }

    private double ExcessDb(Window window, DrivenArray built)
    {
        var rounded = errors.Rounded(array.Response.SteeredPositions, array.Taper, built.Taper, specification.Nominal.Steering);
        return Scalars.PowerDb(Scalars.Square(window.Highest(built with { Taper = rounded }).Level));
    }

    private double Work(Window window) => window.Count(8) * (1 + 0.02 * Geometry.Count * (specification.Service.Band.Fraction > 0 ? 4 : 1));

    private DrivenArray Build(RandomStream random)
    {
        var built = errors.Apply(new Layout(Geometry.InPlane, array.Taper), specification.IsLine, random, specification.Service.Channels);
        Direction[] moved = [.. built.Positions.Zip(Geometry.Positions, (p, was) => new Direction(p.X, p.Y, was.W))];
        return specification.Drive(
            errors.Position == 0 ? array.Response : specification.Response(new(moved, Geometry.Normals)),
            built.Weights
        );
    }
}
