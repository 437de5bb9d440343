namespace ClusterOpt.Algorithms.Measurements;

/// <summary>The figures of one case, by our model or by a solver.</summary>
/// <param name="PeakSidelobeDb">Relative to the beam.</param>
/// <param name="MaskLevelsDb">The highest level in each row of the mask.</param>
/// <param name="ActiveReflectionDb">The worst port's. It is null without coupling.</param>
/// <param name="LevelDb">The level in any direction.</param>
internal sealed record CaseResult(
    double PeakSidelobeDb,
    double[] MaskLevelsDb,
    double? ActiveReflectionDb,
    Func<Direction, double> LevelDb
);

/// <summary>Measures an array of dipoles by our model and from a solver's currents, with one search for both.</summary>
internal sealed class SolverCheck(DrivenArray array, Specification specification, Dipole dipole)
{
    /// <summary>Steerings nearer than this many radians are one case, if their frequencies are too.</summary>
    private const double SameSteering = 0.1,
        SameFrequency = 0.02;

    /// <summary>Those of the highest lobes, worst first, and then the nominal one. A mask adds the ends of the band.</summary>
    public Case[] WorstCases(int count)
    {
        var (nominal, band) = (specification.Nominal, specification.Service.Band);
        var tops = specification is { Mainlobe: not null, HasOneCase: false }
            ? new LobeSearch(array.Response, specification, Thoroughness.Exact).Highest(array.Taper, 0.8, 200)
            : [];
        Case[] ends = specification.Rules.Length > 0 ? [nominal with { Frequency = band.Low }, nominal with { Frequency = band.High }] : [];
        return [.. Distinct([.. Distinct(tops.Select(top => top.At.Case)).Take(count), nominal, .. ends])];
    }

    public CaseResult Ours(Case inCase)
    {
        var pattern = array.In(inCase);
        return Measure(array, inCase, PortFigures.Reflected(pattern, specification.Service));
    }

    /// <param name="inCase">The case that was solved.</param>
    /// <param name="currents">In amperes, at the centres of each dipole's equal segments in turn, for drives in volts.</param>
    /// <param name="source">The impedance behind each dipole.</param>
    public CaseResult Solved(Case inCase, Complex[] currents, Complex source)
    {
        var segments = currents.Length / array.Response.Count;
        var step = dipole.Length / segments;
        var centres = array.Response.Geometry.InPlane.SelectMany(centre =>
            Enumerable.Range(0, segments).Select(i => centre + new Point(0, (i - segments / 2) * step))
        );

        // Each segment is a short dipole with a known current, so nothing couples.
        var pieces = new ArrayResponse(
            ArrayGeometry.Flat(centres),
            new(new Dipole(step, dipole.Radius, dipole.Height)),
            specification.Service.Band
        );
        var waves = array.In(inCase).Drives.Select((volts, n) => volts - 2 * source.Real * currents[n * segments + segments / 2]);
        return Measure(new(pieces, pieces.Steered(currents, inCase, -1)), inCase, [.. waves]);
    }

    private static List<Case> Distinct(IEnumerable<Case> cases)
    {
        var kept = new List<Case>();
        foreach (var next in cases)
        {
            if (
                !kept.Exists(held =>
                    held.Steering.AngleTo(next.Steering) < SameSteering && Math.Abs(held.Frequency - next.Frequency) < SameFrequency
                )
            )
                kept.Add(next);
        }
        return kept;
    }

    private CaseResult Measure(DrivenArray radiating, Case inCase, Complex[]? reflected)
    {
        var pattern = radiating.In(inCase);
        double Highest(Window window) => window.At(inCase.Frequency).Extremes(seen => Math.Sqrt(pattern.Level(seen.Direction)))[0].Level;
        double RowDb(Rule row) => Scalars.PowerDb(Scalars.Square(Highest(row.Window) * row.Window.Wanted(0)));
        var beamDb = specification.Top is { } top ? Scalars.PowerDb(Scalars.Square(Highest(top))) : 0;
        var peakDb = specification.Mainlobe is null
            ? Scalars.PowerDb(Scalars.Square(specification.Outside.Max(Highest)))
            : new LobeSearch(radiating.Response, specification.WithoutEnvelope.In(inCase), Thoroughness.Exact)
                .Peak(radiating.Taper)
                ?.LevelDb
                ?? Scalars.FloorDb;
        return new(
            peakDb - beamDb,
            [.. specification.Rules.Where(rule => !rule.IsShape).Select(row => RowDb(row) - beamDb)],
            reflected is null ? null : new PortFigures().With(array.In(inCase).Drives, reflected).ActiveReflectionDb,
            direction => Scalars.PowerDb(pattern.Level(direction)) - beamDb
        );
    }
}
