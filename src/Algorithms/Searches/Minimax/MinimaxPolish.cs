namespace ClusterOpt.Algorithms.Searches.Minimax;

/// <summary>The last tenths of a decibel: a descent whose samples take in the true tops of the lobes, while p doubles.</summary>
internal static class MinimaxPolish
{
    /// <summary>Half the power of a descent's finish, which lets the layout leave a minimum that only the grid had.</summary>
    private const int FirstPower = 64;

    /// <summary>Under this power a layout is still behind its start, so it is not measured.</summary>
    private const int FirstMeasured = 256;

    /// <summary>In wavelengths: too little to change a lobe by more than the polish can win back.</summary>
    private const double Shake = 0.002;

    /// <summary>At a high power the cost has about as many kinks as variables, and L-BFGS needs to remember more of them.</summary>
    private const int Memory = 40;

    /// <summary>Releases any symmetry that the job does not ask for. The result is never worse than the start.</summary>
    public static Candidate Improve(LayoutProblem problem, Candidate start, int evaluations, RandomStream random)
    {
        var best = start with { Cost = problem.LevelDb(start.Layout, Sidelobes.Exact), LevelDb = null };
        var symmetry = problem.SymmetryOf(1);
        var cost = problem.Cost(symmetry);
        var variables = cost.Variables(start.Layout);

        // A symmetric layout is a stationary point of the free problem too, and a second polish would repeat the first.
        var shake = new double[variables.Length];
        for (var k = 0; k < problem.Elements; k++)
            shake[k] = Shake * random.Normal();
        symmetry.Restrict(shake, problem.Elements);
        Vectors.AddScaled(variables.AsSpan(), 1, shake);

        var sidelobes = problem.SidelobeTerm(problem.PolishOversampling);
        var powers = BitOperations.Log2((uint)(problem.HighestPower / FirstPower)) + 1;
        var each = Math.Min(evaluations, problem.LongestPolish) / powers / problem.PolishExchanges;
        for (var power = FirstPower; power <= problem.HighestPower; power *= 2)
        {
            var objective = cost.Objective(sidelobes.Term(power), MinimaxDescent.Stiffness(problem, power));
            for (var exchange = 0; exchange < problem.PolishExchanges; exchange++)
            {
                sidelobes.AddTops(cost.Layout(variables));
                Lbfgs.Minimise(objective, variables, each, Shake, Memory, tolerance: 1e-9);
            }
            var polished = power < FirstMeasured ? null : MinimaxDescent.Measure(problem, cost.Layout(variables), 1, Sidelobes.Exact);
            if (polished?.Cost < best.Cost)
                best = start.Become(polished) with { Rough = start.Rough ?? start };
        }
        return best;
    }
}
