using CsCheck;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterOpt.Tests.Numerics;

/// <summary>Both register widths run on every machine: the runtime emulates the one that it lacks.</summary>
public class KernelTests
{
    [Fact]
    public void Products_match_MathNet_for_any_shape() =>
        Gen.Select(Gen.Int[1, 70], Gen.Int[1, 200], Gen.Int[1, 70], Gen.Bool)
            .Holds(60, shape =>
            {
                var (rows, inner, columns, transposed) = shape;
                Matrix<double> a = Matrix<double>.Build.Random(rows, inner, 1),
                    b = Matrix<double>.Build.Random(inner, columns, 2);
                Dense<double> left = (transposed ? a.Transpose() : a).ToDense(),
                    wide = new(rows, columns),
                    native = new(rows, columns);
                Products.Multiply<Lanes512<double>, double>(left, transposed, b.ToDense(), wide);
                Products.Multiply<NativeLanes<double>, double>(left, transposed, b.ToDense(), native);
                Assert.All([wide, native], product => Assert.InRange((product.ToMatrix() - a * b).InfinityNorm(), 0, 1e-10));
            });

    [Fact]
    public void Dots_and_scaled_sums_match_plain_loops() => Properties.ForRandom(100, random =>
        {
            var count = random.Below(70);
            double[] a = random.Normals(count),
                b = random.Normals(count),
                wide = [.. a],
                native = [.. a];
            Assert.Equal(a.Zip(b, (x, y) => x * y).Sum(), Vectors.Dot<Lanes512<double>, double>(a, b), 1e-12);
            Assert.Equal(a.Zip(b, (x, y) => x * y).Sum(), Vectors.Dot<NativeLanes<double>, double>(a, b), 1e-12);
            Vectors.AddScaled<Lanes512<double>, double>(wide, 0.5, b);
            Vectors.AddScaled<NativeLanes<double>, double>(native, 0.5, b);
            Assert.All([wide, native], sum => Assert.Equal(a.Zip(b, (x, y) => x + 0.5 * y), sum));
        });

    [Fact]
    public void Sums_and_conversions_match_plain_loops() => Properties.ForRandom(40, random =>
        {
            var x = random.Normals(random.Below(40));
            var (narrow, y) = (new float[x.Length], random.Normals(x.Length));
            Vectors.Convert<float>(x, 3, narrow);
            Assert.Equal(x.Select(value => (float)(3 * value)), narrow);
            double[] expected = [.. y.Zip(narrow, (to, from) => 0.5 * (to + (from * 2.0 + 1)))];
            Vectors.AddConverted<float>(y, 2, narrow, 1);
            Vectors.Scale(y, 0.5);
            Assert.Equal(expected, y);
            Assert.Equal(x.Sum(), Vectors.Sum(x), 1e-12);
        });

    [Fact]
    public void Phasors_match_the_library_functions()
    {
        Check<Lanes512<double>, double>(3e-15);
        Check<NativeLanes<double>, double>(3e-15);
        Check<Lanes512<float>, float>(1e-6);
        Check<NativeLanes<float>, float>(1e-6);

        static void Check<TLanes, T>(double tolerance)
            where TLanes : struct, ILanes<TLanes, T>
            where T : unmanaged, INumber<T>
        {
            T[] turns = [.. Scalars.Spaced(-300, 300, 4801 + 15).Select(T.CreateTruncating)],
                cos = new T[turns.Length],
                sin = new T[turns.Length];
            Phasors.Fill<TLanes, T>(turns, T.One, turns, T.Zero, cos, sin);
            for (var i = 0; i < turns.Length; i++)
            {
                Assert.Equal(double.CosPi(2 * double.CreateChecked(turns[i])), double.CreateChecked(cos[i]), tolerance);
                Assert.Equal(double.SinPi(2 * double.CreateChecked(turns[i])), double.CreateChecked(sin[i]), tolerance);
            }
        }
    }

    [Fact]
    public void Cholesky_solves_and_inverts_like_MathNet() =>
        Gen.Int[1, 160]
            .Holds(12, size =>
            {
                var a = Matrix<double>.Build.RandomPositiveDefinite(size, 3) + Matrix<double>.Build.DenseIdentity(size);
                var b = new RandomStream(1).Normals(size);
                var factor = a.ToDense();
                var product = new double[factor.Width];
                Products.MultiplySymmetric(factor, b, product);
                Assert.InRange((a * CreateVector.Dense(b) - CreateVector.Dense(product[..size])).L2Norm(), 0, 1e-9);
                Assert.True(Cholesky.Factor(factor));
                Assert.InRange((Cholesky.Invert(factor).ToMatrix() - a.Inverse()).InfinityNorm(), 0, 1e-10);
                var expected = a.Solve(CreateVector.Dense(b));
                Cholesky.Solve(factor, b);
                Assert.InRange((expected - CreateVector.Dense(b)).L2Norm(), 0, 1e-10);
                Assert.False(Cholesky.Factor((-a).ToDense()));
            });

    [Fact]
    public void Lbfgs_finds_the_bottom_of_Rosenbrocks_valley()
    {
        double[] x = [-1.2, 1];
        Lbfgs.Minimise(
            (p, gradient) =>
            {
                var off = p[1] - p[0] * p[0];
                (gradient[0], gradient[1]) = (-400 * off * p[0] - 2 * (1 - p[0]), 200 * off);
                return 100 * off * off + Scalars.Square(1 - p[0]);
            },
            x,
            200,
            0.1,
            tolerance: 0
        );
        Assert.All(x, value => Assert.Equal(1, value, 1e-6));
    }

    [Fact]
    public void The_generator_is_SplitMix64()
    {
        var random = new RandomStream(1234567);
        Assert.Equal([6457827717110365317UL, 3203168211198807973UL], [random.NextBits(), random.NextBits()]);
    }
}
