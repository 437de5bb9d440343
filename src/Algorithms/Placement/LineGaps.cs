namespace ClusterOpt.Algorithms.Placement;

/// <summary>
/// Positions on a line by their gaps. Each gap is the least spacing plus a share z²/Σz² of its stretch's slack, so every z is a
/// valid layout, and one variable moves a whole crowd of elements. Pins and keep-outs end a stretch. The shares take the place
/// of x among a cost's variables; each stretch has one more gap than elements, and that takes the place of a y.
/// </summary>
internal sealed class LineGaps
{
    /// <summary>A share of exactly zero could never grow again.</summary>
    private const double LeastShare = 1e-4;

    private readonly List<Stretch> _stretches = [];
    private readonly Point[] _start;
    private readonly double[] _startCoordinates;
    private readonly double _minimum;

    /// <param name="spacing">The limits.</param>
    /// <param name="start">Positions that keep them. Their order stays.</param>
    public LineGaps(Spacing spacing, Point[] start)
    {
        (_start, _startCoordinates, _minimum) = (start, Coordinates.Pack(start), spacing.Minimum);
        var pins = start[..spacing.Pins.Count].Select(pin => pin.X).ToArray();
        (double Low, double High) Room(double x) =>
            (
                pins.Where(pin => pin < x).Select(pin => pin + _minimum).Append(spacing.Aperture.Stretch(x).Low).Max(),
                pins.Where(pin => pin > x).Select(pin => pin - _minimum).Append(spacing.Aperture.Stretch(x).High).Min()
            );
        foreach (
            var group in Enumerable.Range(pins.Length, start.Length - pins.Length).OrderBy(k => start[k].X).GroupBy(k => Room(start[k].X))
        )
        {
            int[] slots = [.. group, start.Length + _stretches.Count];
            _stretches.Add(new Stretch(slots, group.Key.Low, Math.Max(group.Key.High - group.Key.Low - (slots.Length - 2) * _minimum, 0)));
        }
    }

    /// <summary>Replaces the start's coordinates by its shares.</summary>
    public void Encode(double[] variables)
    {
        foreach (var (slots, low, slack) in _stretches)
        {
            var used = 0.0;
            foreach (var (i, slot) in slots.Index())
            {
                var upTo = i < slots.Length - 1 ? _start[slot].X - low - i * _minimum : slack;
                variables[slot] = Math.Sqrt(Math.Max(upTo - used, LeastShare * slack / slots.Length) + 1e-12);
                used = upTo;
            }
        }
    }

    public void Decode(double[] variables, double[] coordinates)
    {
        _startCoordinates.CopyTo(coordinates, 0);
        foreach (var stretch in _stretches)
        {
            var (x, scale) = (stretch.Low - _minimum, stretch.Slack / stretch.Total(variables));
            foreach (var slot in stretch.Slots.AsSpan(..^1))
                coordinates[slot] = x += _minimum + scale * variables[slot] * variables[slot];
        }
    }

    /// <summary>Turns slopes in the coordinates into slopes in the shares.</summary>
    public void ApplyChainRule(double[] variables, double[] gradient)
    {
        gradient.AsSpan(_start.Length, _start.Length).Clear();
        foreach (var stretch in _stretches)
        {
            var (total, beyond, mean) = (stretch.Total(variables), 0.0, 0.0);
            for (var i = stretch.Slots.Length - 1; i >= 0; i--)
            {
                var slot = stretch.Slots[i];
                gradient[slot] = beyond += gradient[slot];
                mean += beyond * variables[slot] * variables[slot];
            }
            mean /= total;
            var scale = 2 * stretch.Slack / total;
            foreach (var slot in stretch.Slots)
                gradient[slot] = scale * variables[slot] * (gradient[slot] - mean);
        }
    }

    /// <summary>Slot i holds the gap before the i-th element from the left, and the last slot the gap after them all.</summary>
    private sealed record Stretch(int[] Slots, double Low, double Slack)
    {
        public double Total(double[] variables)
        {
            var total = 0.0;
            foreach (var slot in Slots)
                total += variables[slot] * variables[slot];
            return total;
        }
    }
}
