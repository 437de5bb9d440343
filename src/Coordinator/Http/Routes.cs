using System.Text.Json;
using ClusterOpt.Algorithms;
using ClusterOpt.Coordinator.Dispatch;
using ClusterOpt.Coordinator.Runs;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace ClusterOpt.Coordinator.Http;

/// <summary>The routes that docs/api.md describes.</summary>
internal sealed class Routes(JobServices jobs, Func<Office> office, Workload workload)
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(60);

    private Term Current =>
        office() is var now && now.Term is { } term ? term : throw new ApiException(StatusCodes.Status503ServiceUnavailable, now.Reason);

    public void Map(IEndpointRouteBuilder app)
    {
        app.MapGet("/health", () => Json(new { Status = office().Term is null ? "standby" : "active" }));
        app.MapGet("/ready", Ready);
        app.MapGet("/metrics", async () =>
            Results.Bytes(
                await Metrics.ExportAsync(office().Term is null ? null : (await Load(), await Ask<RunStatus[]>(new Catalogue.List()))),
                "text/plain; version=0.0.4"
            )
        );
        app.MapGet("/workers", async () => Json(await AskDispatcher<WorkerList>(new Dispatcher.GetWorkers())));
        app.MapPost("/runs", Submit);
        app.MapGet("/runs", List);
        app.MapGet("/runs/{id}", async (string id) => Json(await View(new Catalogue.Describe(id))));
        app.MapDelete("/runs/{id}", async (string id) => Json(await View(new Catalogue.Delete(id))));
        app.MapPost("/runs/{id}/cancel", async (string id) => Json(await View(new Catalogue.Cancel(id))));
        app.MapPost("/runs/{id}/resume", async (string id) => Json(await View(new Catalogue.GoOn(id))));
        app.MapPost("/runs/{id}/extend", Extend);
        app.MapGet("/runs/{id}/result", async (string id, CancellationToken aborted) => Json(await Result(id, aborted)));
        app.MapGet("/runs/{id}/files/{*name}", File);
    }

    private static IResult Json(object body, int status = StatusCodes.Status200OK) => Results.Json(body, Api.Json, statusCode: status);

    private static Submission ReadSubmission(HttpRequest request, Stream body)
    {
        if (request.HasJsonContentType())
            return Read<Submission>(body, """{"job": TEXT, "files": {NAME: BASE64}}, or the job alone as text/plain""");
        using var reader = new StreamReader(body);
        return new Submission(reader.ReadToEnd());
    }

    private static T Read<T>(Stream body, string form)
    {
        try
        {
            return JsonSerializer.Deserialize<T>(body, Api.Json) ?? throw new JsonException();
        }
        catch (JsonException error)
        {
            throw new BadInputException($"the body is wrong at {error.Path ?? "$"}; send {form}");
        }
    }

    private static DateTimeOffset? Deadline(double? seconds) =>
        seconds is not { } given ? null
        : given > 0 && given <= MoreRounds.Longest.TotalSeconds ? DateTimeOffset.UtcNow.AddSeconds(given)
        : throw new BadInputException($"for_seconds must be above 0, and at most {MoreRounds.Longest.TotalDays} days");

    /// <summary>The catalogue answers only once it has been recovered from the journal.</summary>
    private async Task<IResult> Ready()
    {
        await Ask<RunStatus[]>(new Catalogue.List());
        return Json(new { (await Load()).Workers });
    }

    private async Task<IResult> Submit(HttpRequest request)
    {
        _ = Current;
        var submit = await workload.WithBody(request, body =>
        {
            var submission = ReadSubmission(request, body);
            return new Catalogue.Submit(jobs.Accept(submission), Deadline(submission.ForSeconds));
        });
        if (submit is { Until: not null, Job.Rounds: null })
            throw Explain(Catalogue.Refusal.NoRounds);
        var run = await View(submit);
        request.HttpContext.Response.Headers.Location = $"/runs/{run.Id}";
        return Json(run, StatusCodes.Status201Created);
    }

    private async Task<IResult> Extend(string id, HttpRequest request)
    {
        const string Form = """{"rounds": TOTAL} or {"for_seconds": SECONDS}""";
        var (rounds, seconds) = await workload.WithBody(request, body => Read<MoreRounds>(body, Form));
        return (rounds is null && seconds is null) || rounds is < 0 or > MoreRounds.MostRounds
            ? throw new BadInputException($"send {Form}, with at most {MoreRounds.MostRounds} rounds")
            : Json(await View(new Catalogue.GoOn(id, rounds, Deadline(seconds))));
    }

    private async Task<IResult> List()
    {
        var (load, warnings) = (await Load(), await Warnings());
        return Json(
            new RunList(
                load.Workers,
                load.Threads,
                [
                    .. (await Ask<RunStatus[]>(new Catalogue.List())).Select(run =>
                        RunView.Of(run, load.Workers, warnings.GetValueOrDefault(run.Id))
                    ),
                ]
            )
        );
    }

    private async Task<IResult> File(string id, string name, CancellationToken aborted) =>
        (await Result(id, aborted)).Files.TryGetValue(name, out var text)
            ? Results.Text(
                text,
                Path.GetExtension(name) switch
                {
                    ".json" => "application/json",
                    ".html" => "text/html",
                    _ => "text/csv",
                },
                System.Text.Encoding.UTF8
            )
            : throw new ApiException(StatusCodes.Status404NotFound, "the run has no such file, or not yet");

    private Task<RunResult> Result(string id, CancellationToken aborted) =>
        workload.Heavy(
            async () =>
            {
                var report = await Ask<RunReport>(new Catalogue.Read(id));
                return await Node.Compute(() => Cancellation.Under(() => jobs.Render(report), aborted));
            },
            aborted
        );

    private async Task<RunView> View(object request)
    {
        var run = await Ask<RunStatus>(request);
        return RunView.Of(run, (await Load()).Workers, (await Warnings()).GetValueOrDefault(run.Id));
    }

    private Task<Dispatcher.Load> Load() => AskDispatcher<Dispatcher.Load>(new Dispatcher.GetLoad());

    private Task<Dictionary<string, string?>> Warnings() => AskDispatcher<Dictionary<string, string?>>(new Dispatcher.GetWarnings());

    private Task<T> AskDispatcher<T>(object request)
    {
        var current = Current;
        return current.Dispatcher.Ask<T>(request, Patience, current.Over);
    }

    private async Task<T> Ask<T>(object request)
    {
        var current = Current;
        var answer = await current.Catalogue.Ask<object>(request, Patience, current.Over);
        return answer is Catalogue.Refusal refusal ? throw Explain(refusal) : (T)answer;
    }

    private static ApiException Explain(Catalogue.Refusal refusal) =>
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
                "the run has more rounds than that already; give the new total, which 'clusteropt status' shows"
            ),
            _ => new(StatusCodes.Status404NotFound, "there is no such run; 'clusteropt status' lists them"),
        };
}
