using System.Diagnostics;

namespace ClusterOpt.Coordinator.Runs;

/// <summary>Plans and folds for one run on a thread of its own, which keeps that work off the run's mailbox.</summary>
internal sealed class RunPlanner : ReceiveActor
{
    private const int CheckpointUnits = 20_000;
    private static readonly TimeSpan CheckpointInterval = TimeSpan.FromSeconds(3);

    private readonly JobBundle _job;
    private readonly Lazy<(ISearch Search, ISearchCursor Cursor)> _open;
    private readonly Stopwatch _sinceCheckpoint = Stopwatch.StartNew();
    private readonly Queue<byte[]> _unfolded = [];
    private Checkpoint? _checkpoint;
    private int _offeredStage = -1,
        _rounds;
    private bool _ended;

    public RunPlanner(RunSnapshot run, byte[] files, OpenSearch open)
    {
        var (job, checkpoint) = (run.Job, run.Checkpoint);
        (_job, _checkpoint, _rounds) = (job, checkpoint, job.Rounds ?? 0);
        _open = new(() =>
            open(job.Attach(files)) is var search && search.Revision == job.Revision
                ? (search, search.Open(checkpoint, _rounds))
                : throw new OperationFailedException(
                    $"the {job.Method} method has changed since this run began (revision {job.Revision}, now "
                        + $"{search.Revision}), so it cannot go on. Its best design so far is kept; start it afresh to finish it"
                )
        );
        Receive<Fold>(fold => Guarded(() => Advance(fold.Outcomes)));
        Receive<RunExtended>(extended =>
            Guarded(() =>
            {
                _open.Value.Cursor.Extend(_rounds = extended.Rounds);
                Advance([]);
            })
        );
        Receive<RunActor.Halt>(halt => Guarded(() => End(halt.Phase, halt.Reason, _open.Value.Cursor.Save())));
        Receive<Judge>(judge =>
            Guarded(() => Context.Parent.Tell(judge.End with { Verdict = new(judge.Shortfall(job.Attach(files), judge.End.Checkpoint)) }))
        );
        Receive<Save>(_ =>
        {
            Guarded(() => _checkpoint = _open.Value.Cursor.Save());
            Context.Parent.Forward(new Saved(_checkpoint));
        });
    }

    public static Props Props(RunSnapshot run, byte[] files, OpenSearch open) =>
        Akka.Actor.Props.Create<RunPlanner>(run, files, open).WithDispatcher("clusteropt.folding");

    private void Advance(IReadOnlyList<byte[]> outcomes)
    {
        var (search, cursor) = _open.Value;
        foreach (var outcome in outcomes)
            _unfolded.Enqueue(outcome);
        // Another release's schedule may have left more outcomes than this one asks for.
        while (cursor.Stage is not null && _unfolded.TryDequeue(out var next))
            cursor.Fold(next);
        if (cursor.Stage is not { } stage)
        {
            Context.Parent.Tell(new Exhausted(_rounds, cursor.Round >= _rounds, cursor.Save()));
            return;
        }
        var unsaved = cursor.Folded - (_checkpoint?.Folded ?? 0);
        var due = unsaved >= CheckpointUnits || (unsaved > 0 && _sinceCheckpoint.Elapsed >= CheckpointInterval);
        if (due)
        {
            _checkpoint = cursor.Save();
            _sinceCheckpoint.Restart();
        }
        var input = stage.Number == _offeredStage ? null : Payload.Write(new StageInput(_job with { Typed = null }, stage.Input));
        _offeredStage = stage.Number;
        Context.Parent.Tell(
            new Advanced(
                stage,
                cursor.Folded,
                cursor.Round,
                (cursor.Round + cursor.Progress) / (1 + Math.Max(_rounds, cursor.Round)),
                cursor.BestScore,
                search.Objective,
                input,
                due ? _checkpoint : null
            )
        );
    }

    private void End(RunPhase phase, string? reason, Checkpoint? checkpoint, bool rewinds = false)
    {
        (_ended, _checkpoint) = (true, checkpoint);
        Context.Parent.Tell(new End(phase, reason, checkpoint, DateTimeOffset.UtcNow, rewinds));
    }

    /// <summary>A method's bug fails its own run and nothing else.</summary>
    private void Guarded(Action step)
    {
        try
        {
            if (!_ended)
                step();
        }
        catch (StageFailedException failure)
        {
            End(RunPhase.Failed, failure.Message, failure.SpoilsRun ? null : _open.Value.Cursor.SaveStageStart(), rewinds: true);
        }
        catch (Exception error)
        {
            Serilog.Log.Debug(error, "Planning or folding failed");
            End(
                RunPhase.Failed,
                error is OperationFailedException ? error.Message : $"{error.GetType().Name}: {error.Message}",
                _checkpoint
            );
        }
    }

    /// <summary>The next outcomes, in unit order.</summary>
    internal sealed record Fold(IReadOnlyList<byte[]> Outcomes);

    /// <summary>The search has had so many rounds, or as many as it could use.</summary>
    internal sealed record Exhausted(int Rounds, bool CanGoOn, Checkpoint Checkpoint, Verdict? Verdict = null);

    internal sealed record Verdict(string? Shortfall);

    /// <summary>Asks for that end again, with the verdict on its design.</summary>
    internal sealed record Judge(Exhausted End, Func<JobBundle, Checkpoint, string?> Shortfall);

    internal sealed record Save;

    internal sealed record Saved(Checkpoint? Checkpoint);

    /// <summary>The input comes along when the stage is new, and a checkpoint when one is due.</summary>
    internal sealed record Advanced(
        OpenStage Stage,
        long Folded,
        int Round,
        double Progress,
        double? Best,
        Objective Objective,
        byte[]? Input,
        Checkpoint? Checkpoint
    );
}
