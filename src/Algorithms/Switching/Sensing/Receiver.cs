namespace ClusterOpt.Algorithms.Switching.Sensing;

/// <summary>What a receiver does in a block.</summary>
public enum Activity
{
    /// <summary>It listens through one of the complementary arrays.</summary>
    Sensing = 0,

    /// <summary>It learns the weights of its new selection.</summary>
    Training = 1,

    /// <summary>It keeps both.</summary>
    Holding = 2,
}

/// <summary>The arrays that a receiver senses through, a block each, and how it chooses antennas from what they saw.</summary>
/// <param name="Sensing">None for a fixed array.</param>
/// <param name="Choose">Takes the slots and the look direction.</param>
internal sealed record Strategy(int[][] Sensing, Func<IReadOnlyList<Slot>, double, int[]> Choose);

/// <summary>
/// Senses, selects, trains for one block, and holds until the SINR has dropped 3 dB. It is given snapshots and its own look
/// direction, and never the scene.
/// </summary>
internal sealed class Receiver(SwitchedArray array, Strategy strategy)
{
    /// <summary>A rise in power must pass this many standard errors, so that chance almost never sets off sensing.</summary>
    private const double Significance = 4.5;

    /// <summary>The share by which the target's cancelling itself may raise the output, before a model replaces the sample.</summary>
    private const double BearableCancellation = 0.25;

    private readonly List<Slot> _sensed = [];
    private Slot? _trained;
    private int[]? _chosen;
    private Complex[]? _held;
    private double _look = double.NaN,
        _usualPower;
    private int _heldBlocks;

    private double Sine => Scalars.SinDegrees(_look);

    /// <summary>Takes one block through the antennas of its choice, and says how it beamformed that block.</summary>
    public (SparseArray Array, Activity Activity) Receive(double look, Func<int[], Complex[][]> listen)
    {
        if (look != _look)
            Forget();
        _look = look;
        if (_sensed.Count < strategy.Sensing.Length)
        {
            var antennas = strategy.Sensing[_sensed.Count];
            _sensed.Add(new Slot(antennas, listen(antennas)));
            return (new SparseArray(antennas, Train(_sensed[^1], _sensed)), Activity.Sensing);
        }
        _chosen ??= strategy.Choose(_sensed, look);
        var slot = new Slot(_chosen, listen(_chosen));
        var activity = _held is null ? Activity.Training : Activity.Holding;
        var used = new SparseArray(_chosen, _held ??= Train(slot, [.. _sensed, slot]));
        _trained ??= slot;
        Watch(slot, used.Weights);
        return (used, activity);
    }

    /// <summary>
    /// Capon weights from one block. The block holds the target too, which the weights would partly cancel. For a weak target, the
    /// diagonal is loaded by about the size of that error. For a strong one, the covariance is rebuilt without it.
    /// </summary>
    private Complex[] Train(Slot slot, IReadOnlyList<Slot> all)
    {
        var (steering, share) = (
            array.Steering(slot.Antennas, Sine),
            CovarianceEstimators.TargetPower(array, slot, Sine) / slot.Snapshots.Length
        );
        return Beamformers.Capon(
            share * steering.Length * steering.Length > BearableCancellation
                ? Interference(slot, all)
                : slot.Covariance.Loaded(0.5 + 3 * steering.Length * Math.Sqrt(share)),
            steering
        );
    }

    private Hermitian Interference(Slot slot, IReadOnlyList<Slot> all) =>
        ResolvedSources.Interference(array, all, Sine) ?? CovarianceEstimators.Structured(array, all, Sine).Among(slot.Antennas);

    /// <summary>
    /// A strong target's own fluctuation hides a rise of the output. So the snapshots are also compared with the target projected
    /// out, and if they have changed, the model says whether the weights now let twice as much through.
    /// </summary>
    private bool HasLostHalf(Slot slot, Slot trained, Complex[] weights)
    {
        var (n, count, a) = (weights.Length, slot.Snapshots.Length, array.Steering(slot.Antennas, Sine));
        var blocking = trained.Covariance.Loaded(0.1);
        blocking.AddOuter(1e6 * blocking[0, 0].Real, a);
        var (inverse, surprise) = (blocking.Inverse(), 0.0);
        for (var i = 0; i < n; i++)
            surprise += Hermitian.Inner(inverse.Row(i), slot.Covariance.Row(i)).Real;
        if (surprise <= (n - 1) * (1 + 2.0 * n / count) + Significance * Math.Sqrt(2.0 * (n - 1) / count))
            return false;
        Complex[] w = [.. weights.Select(Complex.Conjugate)];
        return Interference(slot, [slot]).Form(w) > 2 * Interference(trained, [trained]).Form(w);
    }

    /// <summary>The target's part of the output is fixed by the unit gain, so a rise by the noise's part means half the SINR.</summary>
    private void Watch(Slot slot, Complex[] weights)
    {
        var power = slot.Covariance.Form([.. weights.Select(Complex.Conjugate)]);
        var chance = Significance * _usualPower * Math.Sqrt((1 + 1.0 / Math.Max(_heldBlocks, 1)) / slot.Snapshots.Length);
        var hasRisen = power - _usualPower > Math.Max(weights.Sum(Phasors.Power), chance);
        if (_heldBlocks > 0 && (hasRisen || (_trained is { } trained && HasLostHalf(slot, trained, weights))))
            Forget();
        else
            _usualPower += (power - _usualPower) / ++_heldBlocks;
    }

    private void Forget()
    {
        _sensed.Clear();
        (_chosen, _held, _trained, _usualPower, _heldBlocks) = (null, null, null, 0, 0);
    }
}
