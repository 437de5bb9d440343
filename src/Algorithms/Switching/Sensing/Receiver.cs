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

    private readonly List<Slot> _sensed = [];
    private int[]? _chosen;
    private Complex[]? _held;
    private double _look = double.NaN,
        _usualPower;
    private int _heldBlocks;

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
            return (new SparseArray(antennas, Train(_sensed[^1])), Activity.Sensing);
        }
        _chosen ??= strategy.Choose(_sensed, look);
        var slot = new Slot(_chosen, listen(_chosen));
        var activity = _held is null ? Activity.Training : Activity.Holding;
        var used = new SparseArray(_chosen, _held ??= Train(slot));
        Watch(slot, used.Weights);
        return (used, activity);
    }

    /// <summary>
    /// Capon weights from one block. The block holds the target too, which the weights would partly cancel, so the
    /// diagonal is loaded by about the size of that error.
    /// </summary>
    private Complex[] Train(Slot slot)
    {
        var steering = array.Steering(slot.Antennas, Scalars.SinDegrees(_look));
        var targetPower = 1 / slot.Covariance.Loaded(1).Inverse().Form(steering);
        return Beamformers.Capon(
            slot.Covariance.Loaded(0.5 + 3 * steering.Length * Math.Sqrt(targetPower / slot.Snapshots.Length)),
            steering
        );
    }

    /// <summary>The target's part of the output is fixed by the unit gain, so a rise by the noise's part means half the SINR.</summary>
    private void Watch(Slot slot, Complex[] weights)
    {
        var power = slot.Covariance.Form([.. weights.Select(Complex.Conjugate)]);
        var chance = Significance * _usualPower * Math.Sqrt((1 + 1.0 / Math.Max(_heldBlocks, 1)) / slot.Snapshots.Length);
        if (_heldBlocks > 0 && power - _usualPower > Math.Max(weights.Sum(Phasors.Power), chance))
            Forget();
        else
            _usualPower += (power - _usualPower) / ++_heldBlocks;
    }

    private void Forget()
    {
        _sensed.Clear();
        (_chosen, _held, _usualPower, _heldBlocks) = (null, null, 0, 0);
    }
}
