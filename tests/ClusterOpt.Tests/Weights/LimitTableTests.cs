using ClusterOpt.Algorithms.Weights;

namespace ClusterOpt.Tests.Weights;

public sealed class LimitTableTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(0.25)]
    public void A_grids_sums_by_rows_give_the_fields_and_slopes_of_its_elements(double stagger)
    {
        var (requirements, taper) = Panel(stagger);
        Assert.NotNull(requirements.Grid);
        var table = new LimitTable(requirements, requirements.Limits(false));
        var (slopes, expected) = (new Complex[taper.Length], new Complex[taper.Length]);
        table.Load(taper);
        foreach (var (i, limit) in table.Limits.Index())
        {
            var row = Array.ConvertAll(requirements.Row(limit), phasor => phasor * limit.Sample.Weight);
            var (field, factor) = (Phasors.Dot(row, taper), 1.0 + i % 3);
            Assert.InRange((table.FieldAt(i) - field).Magnitude, 0, 1e-4 * Math.Max(limit.Sample.Weight, 1));
            table.SetAdjoint(i, factor);
            for (var n = 0; n < row.Length; n++)
                expected[n] += factor * field * Complex.Conjugate(row[n]);
        }
        table.AddSlopes(1, slopes, isReal: false);
        Assert.InRange(slopes.Zip(expected, (a, b) => (a - b).Magnitude).Max(), 0, 1e-5 * expected.Max(Complex.Abs));
    }

    [Theory]
    [InlineData(32)]
    [InlineData(512)]
    public void A_trial_of_one_weight_costs_what_the_changed_taper_does(int power)
    {
        var (requirements, taper) = Panel(0);
        var cost = new MaskCost(requirements, new LimitTable(requirements, requirements.Limits(false)), false) { Power = power };
        var (slopes, change) = (new Complex[taper.Length], new Complex(0.1, -0.2));
        var before = cost.Evaluate(taper, 0, slopes).Cost;
        taper[17] += change;
        var (beam, norm) = (requirements.Gain(taper).Magnitude, taper.Sum(Phasors.Power));
        var trial = cost.With(17, change, beam, norm).Value;
        Assert.Null(cost.With(17, 1e4 * change, beam, norm));
        var after = cost.Evaluate(taper, 0, slopes).Cost;
        Assert.Equal(after - before, trial - before, 1e-3 * Math.Abs(after - before));
    }

    /// <summary>A steered panel with a failed element and a mask, whose odd rows may be shifted.</summary>
    private static (Requirements Requirements, Complex[] Taper) Panel(double stagger)
    {
        Point[] positions =
        [
            .. from row in Enumerable.Range(0, 14)
            from column in Enumerable.Range(0, 12)
            select new Point(0.5 * column + stagger * (row % 2), 0.5 * row),
        ];
        var array = new Layout(positions, [.. positions.Select(_ => Complex.One)]);
        var job = new WeightsJob(array) { Steer = new(20, -10), Failed = [5], Mask = [new(new(-50, -40), -30)] };
        var random = new RandomStream(3);
        return (job.Requirements, [.. job.Working.Select(_ => 1 + 0.2 * random.ComplexNormal())]);
    }
}
