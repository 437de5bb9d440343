using ClusterOpt.Algorithms.Switching.Sensing;
using ClusterOpt.Formats.Keys;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Kinds.Switched;

/// <summary>The user's own covariance or snapshots.</summary>
internal static class CovarianceFile
{
    /// <summary>The asymmetry that six printed digits or single precision can leave, relative to the largest power.</summary>
    private const double Rounding = 1e-5;

    private const double WorstCondition = 1e12,
        MostSnapshotWork = 2e9;

    public static Hermitian Read(Section scene, string key, int antennas) => scene[key].Reading(file => Read(file, scene, key, antennas));

    private static Hermitian Read(UserFile file, Section scene, string key, int antennas)
    {
        var matrix = NumberMatrix.Read(file);
        if (matrix.Columns == 2 * antennas && (key == "covariance" || matrix.Rows != antennas) && matrix.IsReal)
            matrix = matrix.Paired();
        var covariance = (
            key == "covariance" ? Covariance(matrix, antennas, file.Error) : FromSnapshots(matrix, antennas, file.Error)
        ).Loaded(scene["loading"].Number);
        var largest = Enumerable.Range(0, antennas).Max(i => covariance.Row(i).ToArray().Max(Complex.Abs));
        if (largest is not (0 or (>= 1e-100 and <= 1e100)))
            throw file.Error("its powers are outside the range of 1e-100 to 1e100; scale it");
        var scale = Math.Max(largest, 1e-100);
        var eigenvalues = Hermitian.Of(antennas, (i, j) => covariance[i, j] / scale).Eigen().Select(pair => pair.Value * scale).ToArray();
        scene.Source.Notes.Add(
            $"Read {scene[key].Text} as {(key == "covariance" ? "a covariance" : "snapshots")} of {matrix.Rows} by {matrix.Columns} values."
        );
        return eigenvalues[0] > eigenvalues[^1] / WorstCondition
            ? covariance
            : throw file.Error(
                $"the covariance is {(eigenvalues[0] < -Rounding * largest ? "not positive definite" : "singular")}: "
                    + $"its eigenvalues run from {eigenvalues[0]:G3} to "
                    + $"{eigenvalues[^1]:G3}. {(key == "covariance" ? "Add" : "Give more snapshots, or add")} diagonal loading, such as "
                    + $"'loading: {Math.Max(1e-3 * largest, -2 * eigenvalues[0]):G2}'"
            );
    }

    private static Hermitian Covariance(NumberMatrix matrix, int antennas, Func<string, BadInputException> fail)
    {
        if (matrix.Rows != antennas || matrix.Columns != antennas)
            throw fail(
                $"the covariance has the wrong size: it is {matrix.Rows} by {matrix.Columns}, "
                    + $"and {antennas} antennas need {antennas} by {antennas}"
            );
        var scale = Enumerable.Range(0, antennas).Max(i => matrix.At(i, i).Magnitude);
        return Hermitian.Of(antennas, (i, j) =>
            (matrix.At(i, j) - Complex.Conjugate(matrix.At(j, i))).Magnitude <= Rounding * scale
                ? (matrix.At(i, j) + Complex.Conjugate(matrix.At(j, i))) / 2
                : throw fail($"the covariance is not Hermitian: entry [{i}, {j}] is not the conjugate of entry [{j}, {i}]; form it as x·xᴴ")
        );
    }

    private static Hermitian FromSnapshots(NumberMatrix matrix, int antennas, Func<string, BadInputException> fail)
    {
        var byRow = matrix.Columns == antennas ? matrix : matrix.Transposed();
        if (byRow.Columns != antennas)
            throw fail(
                $"the snapshots have the wrong size: they are {matrix.Rows} by {matrix.Columns}, "
                    + $"and one side must be the {antennas} antennas"
            );
        return (double)byRow.Rows * antennas * antennas <= MostSnapshotWork
            ? CovarianceEstimators.Sample([
                .. Enumerable.Range(0, byRow.Rows).Select(t => Enumerable.Range(0, antennas).Select(k => byRow.At(t, k)).ToArray()),
            ])
            : throw fail("there are too many snapshots; give their covariance");
    }
}
