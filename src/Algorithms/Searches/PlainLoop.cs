namespace ClusterOpt.Algorithms.Searches;

/// <summary>Runs a search on one thread without actors or a journal. Every other way of running it must give the same bytes.</summary>
internal static class PlainLoop
{
    /// <summary>Runs to the end, or until a stage of the given name opens.</summary>
    public static Checkpoint Run(
        ISearch search,
        string? until = null,
        IProgress<SearchProgress>? progress = null,
        int rounds = 0,
        Checkpoint? from = null,
        CancellationToken cancellation = default
    )
    {
        var cursor = search.Open(from, rounds);
        while (cursor.Stage is { } stage && stage.Name != until)
        {
            var run = search.Prepare(stage.Number, stage.Input);
            for (var index = 0; index < stage.Units; index++)
            {
                cursor.Fold(Cancellation.Under(() => run(index), cancellation));
                progress?.Report(new SearchProgress(stage.Name, (cursor.Round + cursor.Progress) / (1 + rounds), cursor.BestScore));
            }
        }
        return cursor.Save();
    }
}
