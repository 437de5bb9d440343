namespace ClusterOpt.Algorithms.Searches.Custom;

/// <summary>One evaluation. A failed one has an infinite value, and so has a unit that found no new design to send.</summary>
internal sealed record Trial<TDesign>(TDesign? Design, double Value)
    where TDesign : class
{
    /// <summary>In the order of the proposal's elements.</summary>
    public Point[]? Gradient { get; init; }

    public Dictionary<string, double>? Metrics { get; init; }
    public string? Failure { get; init; }
    public bool IsRefusal { get; init; }
    public bool DiscreditsOthers { get; init; }

    public bool HasValue => double.IsFinite(Value);
}

/// <summary>Draws the designs of each generation, and learns from their values. It knows nothing of the objective.</summary>
/// <typeparam name="TDesign">A design that honours the job.</typeparam>
/// <typeparam name="TMemory">What it has learnt, as data that <see cref="Payload"/> can store.</typeparam>
internal interface IProposer<TDesign, TMemory>
    where TDesign : class
    where TMemory : class
{
    /// <summary>A design for as long as no value is known. Null if it could not be made to honour the job.</summary>
    /// <param name="builtIn">The best of the built-in search.</param>
    /// <param name="slot">Its place in the generation.</param>
    TDesign? Start(TDesign builtIn, Slot slot);

    /// <summary>What draws the designs of the next generation.</summary>
    Func<Slot, TDesign?> Draw(TMemory memory, Trial<TDesign> best);

    /// <summary>Takes in a generation, by its slots, and the best trial so far. There is no memory before the first value.</summary>
    TMemory Learn(TMemory? memory, Trial<TDesign>[] generation, Trial<TDesign> best);

    Proposal Describe(TDesign design);
}

/// <summary>A place in a generation. If its design has been tried before, it is drawn again, as a later attempt.</summary>
internal readonly record struct Slot(int Index, int Attempt, RandomStream Random);
