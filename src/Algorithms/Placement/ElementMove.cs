namespace ClusterOpt.Algorithms.Placement;

/// <summary>
/// Cost of moving one element (Vouras et al., eq. 28), without forming the L×L projector: J = |n|²/D with n = cᴴr and
/// D = 1 − gᵀHg, where H and the residual r belong to the other elements. It only reads the projection.
/// </summary>
internal sealed class ElementMove(Projection projection, Spacing spacing)
{
    private const int MostSteps = 10;
    private const double FirstStep = 0.5,
        LastStep = 1e-3,
        Armijo = 0.1;

    private readonly Beamspace.Probe _probe = projection.Space.NewProbe();
    private readonly Dense<double> _overlaps = new(4, projection.Count),
        _solved = new(2, projection.Count);
    private Point? _at;
    private int _element = -1;
    private Complex _n;
    private double _d;

    /// <summary>J with the element at this position.</summary>
    public double Cost(int element, Point position)
    {
        if (_at != position || _element != element)
        {
            (_at, _element) = (position, element);
            _probe.MoveTo(position);
            _n = Residual(0, 0, 0);
            _d = Math.Max(1 + Projection.Ridge - Vectors.Dot<double>(Solve(0, 0), _overlaps.Row(0)), Projection.Ridge);
        }
        return _n.Power() / _d;
    }

    public Point Gradient(int element, Point position) => Slopes(element, position).J;

    /// <summary>The paper's eqs. 60 to 63 omit −(JᵢDⱼ + JⱼDᵢ)/D.</summary>
    public Symmetric2 Hessian(int element, Point position)
    {
        var (n, d, j) = Slopes(element, position);
        var cost = Cost(element, position);
        var xx = Vectors.Dot<double>(Solve(1, 1), _overlaps.Row(1));
        var xy = Vectors.Dot<double>(_solved.Row(1), _overlaps.Row(2));
        var yy = Vectors.Dot<double>(Solve(2, 1), _overlaps.Row(2));
        return new Symmetric2(
            Entry(2, 0, n.X.Power(), xx, 2 * j.X * d.X),
            Entry(1, 1, Along(n.X, n.Y), xy, j.X * d.Y + j.Y * d.X),
            Entry(0, 2, n.Y.Power(), yy, 2 * j.Y * d.Y)
        );

        double Entry(int inX, int inY, double slopesOfN, double slopesOfG, double cross)
        {
            var numerator = 2 * (slopesOfN + Along(_n, Residual(inX, inY, 3)));
            var denominator = -2 * (slopesOfG + Vectors.Dot<double>(_overlaps.Row(3), _solved.Row(0)));
            return (numerator - cost * denominator - cross) / _d;
        }
    }

    /// <summary>Algorithms 2 and 3: climbs J from where the element stands, refusing steps that break the spacing.</summary>
    public Point Propose(int element, ElementSolver solver)
    {
        var position = projection.Positions[element];
        Point previous = default,
            direction = default;
        for (var iteration = 0; iteration < MostSteps; iteration++)
        {
            Cancellation.Check();
            var gradient = Gradient(element, position);
            if (gradient.Length < 1e-8)
                break;
            if (solver == ElementSolver.Newton)
            {
                direction = Hessian(element, position).Ascent(gradient);
            }
            else
            {
                direction =
                    gradient + direction * (iteration == 0 ? 0 : Math.Max(0, gradient.Dot(gradient - previous) / previous.LengthSquared));
                direction = direction.Dot(gradient) > 0 ? direction : gradient;
            }
            previous = gradient;
            var length = solver == ElementSolver.Newton ? Math.Min(direction.Length, FirstStep) : FirstStep;
            if (Backtrack(element, position, gradient, direction * (length / direction.Length)) is not { } next)
                break;
            position = next;
        }
        return position;
    }

    /// <summary>Makes the move if the spacing holds and J rises, as the layout stands now.</summary>
    public void Accept(int element, Point position)
    {
        if (
            position == projection.Positions[element]
            || !spacing.Admits(projection.Positions, position, element)
            || Cost(element, position) <= Cost(element, projection.Positions[element])
        )
        {
            return;
        }
        projection.Move(element, position, _probe);
        _at = null;
    }

    private Point? Backtrack(int element, Point from, Point gradient, Point step)
    {
        var cost = Cost(element, from);
        for (; step.Length > LastStep; step *= 0.5)
        {
            var to = spacing.Aperture.Nearest(from + step);
            if (
                spacing.Admits(projection.Positions, to, element)
                && Cost(element, to) > cost + Math.Max(0, Armijo * gradient.Dot(to - from))
            )
                return to;
        }
        return null;
    }

    private static double Along(Complex a, Complex b) => a.Real * b.Real + a.Imaginary * b.Imaginary;

    private ((Complex X, Complex Y) N, Point D, Point J) Slopes(int element, Point position)
    {
        var cost = Cost(element, position);
        var n = (X: Residual(1, 0, 1), Y: Residual(0, 1, 2));
        var d =
            new Point(Vectors.Dot<double>(_overlaps.Row(1), _solved.Row(0)), Vectors.Dot<double>(_overlaps.Row(2), _solved.Row(0))) * -2;
        return (n, d, (new Point(Along(_n, n.X), Along(_n, n.Y)) * 2 - d * cost) * (1 / _d));
    }

    /// <summary>A derivative of n. The same derivative of g is left in the given row.</summary>
    private Complex Residual(int inX, int inY, int row)
    {
        _probe.OnElements(projection.Table, inX, inY, _overlaps.PaddedRow(row));
        _overlaps[row, _element] = 0;
        var inverse = projection.Inverse;
        return _probe.OnTarget(inX, inY)
            - projection.Combine(_overlaps.Row(row))
            + Vectors.Dot<double>(_overlaps.Row(row), inverse.Row(_element)) * projection.Weight(_element) / inverse[_element, _element];
    }

    /// <summary>Hg for the other elements, from the H of all: Hg − Hₖ(Hₖ·g)/Hₖₖ.</summary>
    private Span<double> Solve(int overlap, int into)
    {
        var solved = _solved.Row(into);
        Products.MultiplySymmetric(projection.Inverse, _overlaps.Row(overlap), _solved.PaddedRow(into));
        Vectors.AddScaled(solved, -solved[_element] / projection.Inverse[_element, _element], projection.Inverse.Row(_element));
        return solved;
    }
}
