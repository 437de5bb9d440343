using System.Runtime.CompilerServices;

namespace ClusterOpt.Algorithms.Responses;

/// <summary>The power in one direction, with its slope and curvature in (u, v).</summary>
internal readonly record struct LocalPower(double Value, Point Slope, Symmetric2 Curvature);

/// <summary>A layout's field in single directions, in double precision. Safe to share between threads.</summary>
internal sealed class Pattern
{
    private const int X = 0,
        Y = 1,
        Z = 2,
        Re = 3,
        Im = 4;

    private readonly Dense<double> _elements;

    public Pattern(Layout layout, double[]? heights = null)
    {
        _elements = new Dense<double>(5, layout.Count);
        for (var k = 0; k < layout.Count; k++)
        {
            (_elements[X, k], _elements[Y, k]) = layout.Positions[k];
            _elements[Z, k] = heights?[k] ?? 0;
            (_elements[Re, k], _elements[Im, k]) = (layout.Weights[k].Real, layout.Weights[k].Imaginary);
        }
    }

    public double Power(Point direction) => Field(direction.X, direction.Y).Power();

    /// <summary>Σ w·exp(j2π(xu + yv + zw)).</summary>
    public Complex Field(double u, double v, double w = 0) =>
        Lanes.Use512 ? Field<Lanes512<double>>(u, v, w) : Field<NativeLanes<double>>(u, v, w);

    /// <summary>For a planar layout.</summary>
    public LocalPower Around(Point direction) =>
        Lanes.Use512 ? Around<Lanes512<double>>(direction) : Around<NativeLanes<double>>(direction);

    /// <summary>Newton's ascent to the top of a lobe, in steps no longer than <paramref name="reach"/>.</summary>
    public (Point At, double Power) Climb(Point from, double reach)
    {
        var here = Around(from);
        for (var iteration = 0; iteration < 60; iteration++)
        {
            Cancellation.Check();
            var step = here.Curvature.Ascent(here.Slope);
            if (!(step.Dot(here.Slope) > 1e-13 * here.Value))
                break;
            step *= Math.Min(1, reach / step.Length);
            var there = Around(from + step);
            if (there.Value > here.Value)
                (from, here) = (from + step, there);
            else
                reach = step.Length / 4;
        }
        return (from, here.Value);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal Complex Field<TLanes>(double u, double v, double w)
        where TLanes : struct, ILanes<TLanes, double>
    {
        TLanes re = default,
            im = default;
        for (var k = 0; k < _elements.Columns; k += TLanes.Count)
        {
            var turns = Load<TLanes>(X, k) * TLanes.All(u) + Load<TLanes>(Y, k) * TLanes.All(v) + Load<TLanes>(Z, k) * TLanes.All(w);
            Phasors.CosSin<TLanes, double>(turns, out var cos, out var sin);
            re += Load<TLanes>(Re, k) * cos - Load<TLanes>(Im, k) * sin;
            im += Load<TLanes>(Re, k) * sin + Load<TLanes>(Im, k) * cos;
        }
        return new Complex(re.Sum(), im.Sum());
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal LocalPower Around<TLanes>(Point direction)
        where TLanes : struct, ILanes<TLanes, double>
    {
        // The field and its moments in x and y, which are its derivatives but for factors of j2π.
        TLanes re = default,
            reX = default,
            reY = default,
            reXx = default,
            reXy = default,
            reYy = default;
        TLanes im = default,
            imX = default,
            imY = default,
            imXx = default,
            imXy = default,
            imYy = default;
        for (var k = 0; k < _elements.Columns; k += TLanes.Count)
        {
            TLanes x = Load<TLanes>(X, k),
                y = Load<TLanes>(Y, k);
            Phasors.CosSin<TLanes, double>(x * TLanes.All(direction.X) + y * TLanes.All(direction.Y), out var cos, out var sin);
            var a = Load<TLanes>(Re, k) * cos - Load<TLanes>(Im, k) * sin;
            var b = Load<TLanes>(Re, k) * sin + Load<TLanes>(Im, k) * cos;
            (re, reX, reY, reXx, reXy, reYy) = (re + a, reX + a * x, reY + a * y, reXx + a * x * x, reXy + a * x * y, reYy + a * y * y);
            (im, imX, imY, imXx, imXy, imYy) = (im + b, imX + b * x, imY + b * y, imXx + b * x * x, imXy + b * x * y, imYy + b * y * y);
        }
        Complex f = new(re.Sum(), im.Sum()),
            fx = new(reX.Sum(), imX.Sum()),
            fy = new(reY.Sum(), imY.Sum());
        Complex fxx = new(reXx.Sum(), imXx.Sum()),
            fxy = new(reXy.Sum(), imXy.Sum()),
            fyy = new(reYy.Sum(), imYy.Sum());
        var conjugate = Complex.Conjugate(f);
        return new LocalPower(
            f.Power(),
            new Point((conjugate * fx).Imaginary, (conjugate * fy).Imaginary) * (-2 * Math.Tau),
            new Symmetric2(
                fx.Power() - (conjugate * fxx).Real,
                (Complex.Conjugate(fx) * fy - conjugate * fxy).Real,
                fy.Power() - (conjugate * fyy).Real
            ) * (2 * Math.Tau * Math.Tau)
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private TLanes Load<TLanes>(int row, int k)
        where TLanes : struct, ILanes<TLanes, double> => TLanes.Load(in _elements[row, k], 0);
}
