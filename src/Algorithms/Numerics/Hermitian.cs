namespace ClusterOpt.Algorithms.Numerics;

/// <summary>A small Hermitian matrix, stored whole, row by row.</summary>
internal sealed class Hermitian(int size)
{
    private readonly Complex[] _values = new Complex[size * size];

    public int Size => size;

    public ref Complex this[int row, int column] => ref _values[row * size + column];

    public static Hermitian Of(int size, Func<int, int, Complex> entry)
    {
        var matrix = new Hermitian(size);
        for (var i = 0; i < size; i++)
        {
            for (var j = 0; j < i; j++)
                matrix[j, i] = Complex.Conjugate(matrix[i, j] = entry(i, j));
            matrix[i, i] = entry(i, i).Real;
        }
        return matrix;
    }

    public static Hermitian Identity(int size) => Of(size, (i, j) => i == j ? 1 : 0);

    /// <summary>aᴴb.</summary>
    public static Complex Inner(ReadOnlySpan<Complex> a, ReadOnlySpan<Complex> b)
    {
        double re = 0,
            im = 0;
        for (var i = 0; i < a.Length; i++)
        {
            re += a[i].Real * b[i].Real + a[i].Imaginary * b[i].Imaginary;
            im += a[i].Real * b[i].Imaginary - a[i].Imaginary * b[i].Real;
        }
        return new Complex(re, im);
    }

    public Span<Complex> Row(int row) => _values.AsSpan(row * size, size);

    public Complex[,] ToArray()
    {
        var entries = new Complex[size, size];
        for (var k = 0; k < _values.Length; k++)
            entries[k / size, k % size] = _values[k];
        return entries;
    }

    public Hermitian Among(int[] indices) => Of(indices.Length, (i, j) => this[indices[i], indices[j]]);

    public Hermitian Loaded(double diagonal) => Of(size, (i, j) => this[i, j] + (i == j ? diagonal : 0));

    /// <summary>This += scale·x·xᴴ.</summary>
    public void AddOuter(double scale, ReadOnlySpan<Complex> x)
    {
        for (var i = 0; i < size; i++)
        {
            var (factor, row) = (scale * x[i], i * size);
            for (var j = 0; j < size; j++)
                _values[row + j] += factor * Complex.Conjugate(x[j]);
        }
    }

    public void Multiply(ReadOnlySpan<Complex> x, Span<Complex> result)
    {
        for (var i = 0; i < size; i++)
        {
            var (sum, row) = (Complex.Zero, i * size);
            for (var j = 0; j < size; j++)
                sum += _values[row + j] * x[j];
            result[i] = sum;
        }
    }

    public Complex[] Times(ReadOnlySpan<Complex> x)
    {
        var result = new Complex[size];
        Multiply(x, result);
        return result;
    }

    /// <summary>xᴴAx.</summary>
    public double Form(ReadOnlySpan<Complex> x) => Inner(x, Times(x)).Real;

    /// <summary>b = A⁻¹b for a positive definite matrix. It reads only the lower triangle, and spoils it.</summary>
    public void SolveInPlace(Span<Complex> b)
    {
        FactorInto(this);
        for (var i = 0; i < size; i++)
        {
            for (var k = 0; k < i; k++)
                b[i] -= this[i, k] * b[k];
            b[i] /= this[i, i].Real;
        }
        for (var i = size - 1; i >= 0; i--)
        {
            b[i] /= this[i, i].Real;
            for (var k = 0; k < i; k++)
                b[k] -= Complex.Conjugate(this[i, k]) * b[i];
        }
    }

    /// <summary>For a positive definite matrix.</summary>
    public Hermitian Inverse()
    {
        Hermitian lower = new(size),
            columnsOfInverse = new(size);
        FactorInto(lower);
        // Row j holds the conjugate of column j of L⁻¹.
        for (var j = 0; j < size; j++)
        {
            for (var i = j; i < size; i++)
                columnsOfInverse[j, i] = ((i == j ? 1 : 0) - Inner(lower.Row(i)[j..i], columnsOfInverse.Row(j)[j..i])) / lower[i, i].Real;
        }
        return Of(size, (i, j) => Inner(columnsOfInverse.Row(j)[i..], columnsOfInverse.Row(i)[i..]));
    }

    /// <summary>Eigenvalues in rising order, each with its unit eigenvector.</summary>
    public (double Value, Complex[] Vector)[] Eigen()
    {
        var evd = MathNet
            .Numerics.LinearAlgebra.CreateMatrix.Dense(size, size, (i, j) => this[i, j])
            .Evd(MathNet.Numerics.LinearAlgebra.Symmetricity.Hermitian);
        return
        [
            .. Enumerable
                .Range(0, size)
                .Select(k => (evd.EigenValues[k].Real, evd.EigenVectors.Column(k).ToArray()))
                .OrderBy(pair => pair.Real),
        ];
    }

    /// <summary>Cholesky's A = L·Lᴴ.</summary>
    private void FactorInto(Hermitian lower)
    {
        for (var i = 0; i < size; i++)
        {
            for (var j = 0; j < i; j++)
                lower[i, j] = (this[i, j] - Inner(lower.Row(j)[..j], lower.Row(i))) / lower[j, j].Real;
            var pivot = this[i, i].Real - Inner(lower.Row(i)[..i], lower.Row(i)).Real;
            lower[i, i] = pivot > 0 ? Math.Sqrt(pivot) : throw new ArithmeticException("The matrix is not positive definite.");
        }
    }
}
