using System.Text.Json;
using ClusterOpt.Coordinator.Dispatch;
using ClusterOpt.Coordinator.Runs;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace ClusterOpt.Coordinator.Http;

/// <summary>The routes that docs/api.md describes.</summary>
internal sealed class Routes(JobServices jobs, TermClient term, Workload workload, bool needsToken)
{
    public void Map(IEndpointRouteBuilder app)
    {
        app.MapGet("/health", () => Json(new { Status = term.IsActive ? "active" : "standby", NeedsToken = needsToken }));
        app.MapGet("/ready", Ready);
        app.MapGet("/metrics", async () =>
            Results.Bytes(
                await Metrics.ExportAsync(!term.IsActive ? null : (await Load(), await term.Ask<RunStatus[]>(new Catalogue.List()))),
                "text/plain; version=0.0.4"
            )
        );
        app.MapGet("/workers", async () => Json(await term.AskDispatcher<WorkerList>(new Dispatcher.GetWorkers())));
        app.MapPost("/runs", Submit);
        app.MapGet("/runs", List);
        app.MapGet("/runs/{id}", async (string id) => Json(await View(new Catalogue.Describe(id))));
        app.MapDelete("/runs/{id}", async (string id) => Json(await View(new Catalogue.Delete(id))));
        app.MapPost("/runs/{id}/cancel", async (string id) => Json(await View(new Catalogue.Cancel(id))));
        app.MapPost("/runs/{id}/resume", async (string id) => Json(await View(new Catalogue.GoOn(id))));
        app.MapPost("/runs/{id}/finish", async (string id) => Json(await View(new Catalogue.Finish(id))));
        app.MapPost("/runs/{id}/extend", Extend);
        app.MapGet("/runs/{id}/job", async (string id, CancellationToken aborted) =>
            Json(await workload.Heavy(() => term.Ask<RunReport>(new Catalogue.Read(id)), JobOf, aborted))
        );
        app.MapGet("/runs/{id}/result", async (string id, CancellationToken aborted) => Json(await Result(id, aborted)));
        app.MapGet("/runs/{id}/files/{*name}", File);
    }

    public static IResult Json(object body, int status = StatusCodes.Status200OK) => Results.Json(body, Api.Json, statusCode: status);

    public static Submission ReadSubmission(HttpRequest request, Stream body)
    {
        if (request.HasJsonContentType())
            return Read<Submission>(body, """{"job": TEXT, "files": {NAME: BASE64}}, or the job alone as text/plain""");
        using var reader = new StreamReader(body);
        return new Submission(reader.ReadToEnd());
    }

    public static T Read<T>(Stream body, string form)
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

    /// <summary>Without the text that was typed, the plain form stands in.</summary>
    private static JobView JobOf(RunReport run) =>
        run.Job.Typed is { } typed && typed != run.Job.Text
            ? new(typed, run.Job.Files, true)
            : new(run.Job.PlainYaml(), run.Job.Files, false);

    private static DateTimeOffset? Deadline(double? seconds) =>
        seconds is not { } given ? null
        : given > 0 && given <= MoreRounds.Longest.TotalSeconds ? DateTimeOffset.UtcNow.AddSeconds(given)
        : throw new BadInputException($"for_seconds must be above 0, and at most {MoreRounds.Longest.TotalDays} days");

    /// <summary>The catalogue answers only once it has been recovered from the journal.</summary>
    private async Task<IResult> Ready()
    {
        await term.Ask<RunStatus[]>(new Catalogue.List());
        return Json(new { (await Load()).Workers });
    }

    private async Task<IResult> Submit(HttpRequest request)
    {
        _ = term.Current;
        var submit = await workload.WithBody(request, body =>
        {
            var submission = ReadSubmission(request, body);
            return new Catalogue.Submit(jobs.Accept(submission), Deadline(submission.ForSeconds));
        });
        if (submit is { Until: not null, Job.Rounds: null })
            throw TermClient.Explain(Catalogue.Refusal.NoRounds);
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
                    .. (await term.Ask<RunStatus[]>(new Catalogue.List())).Select(run =>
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
        workload.Heavy(() => term.Ask<RunReport>(new Catalogue.Read(id)), jobs.Render, aborted);

    private async Task<RunView> View(object request)
    {
        var run = await term.Ask<RunStatus>(request);
        return RunView.Of(run, (await Load()).Workers, (await Warnings()).GetValueOrDefault(run.Id));
    }

    private Task<Dispatcher.Load> Load() => term.AskDispatcher<Dispatcher.Load>(new Dispatcher.GetLoad());

    private Task<Dictionary<string, string?>> Warnings() => term.AskDispatcher<Dictionary<string, string?>>(new Dispatcher.GetWarnings());
}
