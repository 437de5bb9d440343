using ClusterOpt.Coordinator.Runs;
using Microsoft.AspNetCore.Http;

namespace ClusterOpt.Coordinator.Http;

/// <summary>Asks the actors of the term under way, and turns their refusals into the API's.</summary>
internal sealed class TermClient(Func<Office> office)
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(60);

    public bool IsActive => office().Term is not null;

    public Term Current =>
        office() is var now && now.Term is { } term ? term : throw new ApiException(StatusCodes.Status503ServiceUnavailable, now.Reason);

    public Task<T> AskDispatcher<T>(object request)
    {
        var current = Current;
        return current.Dispatcher.Ask<T>(request, Patience, current.Over);
    }

    public async Task<T> Ask<T>(object request)
    {
        var current = Current;
        var answer = await current.Catalogue.Ask<object>(request, Patience, current.Over);
        return answer is Catalogue.Refusal refusal ? throw Explain(refusal) : (T)answer;
    }

    public static ApiException Explain(Catalogue.Refusal refusal) =>
        refusal switch
        {
            Catalogue.Refusal.QueueFull => new(
                StatusCodes.Status429TooManyRequests,
                "the queue is full; wait for a run to end, cancel one, or raise the coordinator's --max-runs"
            ),
            Catalogue.Refusal.StillRunning => new(StatusCodes.Status409Conflict, "the run has not ended; cancel it first"),
            Catalogue.Refusal.NoRounds => new(
                StatusCodes.Status400BadRequest,
                "this run has no rounds: its method has none, or release 1.0 made it. Submit the job with more 'starts' instead"
            ),
            Catalogue.Refusal.FewerRounds => new(
                StatusCodes.Status400BadRequest,
                "the run has more rounds than that already; give a higher total, or let 'clusteropt finish' end it with the round it is in"
            ),
            _ => new(StatusCodes.Status404NotFound, "there is no such run; 'clusteropt status' lists them"),
        };
}
