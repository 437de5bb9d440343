using System.Text.Json;
using ClusterOpt.Coordinator.Dispatch;
using ClusterOpt.Coordinator.Runs;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace ClusterOpt.Coordinator.Http;

/// <summary>The routes that docs/api.md describes.</summary>
internal sealed class Routes(JobServices jobs, Func<Term?> term)
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(60);

    private Term Current =>
        term()
        ?? throw new ApiException(StatusCodes.Status503ServiceUnavailable, "this coordinator is standing by, or waiting for its database");

    public void Map(IEndpointRouteBuilder app)
    {
        app.MapGet("/health", () => Json(new { Status = term() is null ? "standby" : "active" }));
        app.MapGet("/ready", async () => Json(new { (await Load()).Workers }));
        app.MapGet("/metrics", async () =>
            Results.Bytes(
                await Metrics.ExportAsync(term() is null ? null : (await Load(), await Ask<RunStatus[]>(new Catalogue.List()))),
                "text/plain; version=0.0.4"
            )
        );
        app.MapPost("/runs", Submit).RequireRateLimiting(ApiServer.Heavy);
        app.MapGet("/runs", List);
        app.MapGet("/runs/{id}", async (string id) => Json(await View(new Catalogue.Describe(id))));
        app.MapPost("/runs/{id}/cancel", async (string id) => Json(await View(new Catalogue.Cancel(id))));
        app.MapGet("/runs/{id}/result", async (string id) => Json(await Result(id))).RequireRateLimiting(ApiServer.Heavy);
        app.MapGet("/runs/{id}/files/{name}", File).RequireRateLimiting(ApiServer.Heavy);
    }

    private static IResult Json(object body, int status = StatusCodes.Status200OK) => Results.Json(body, Api.Json, statusCode: status);

    private static async Task<Submission> ReadSubmission(HttpRequest request)
    {
        if (!request.HasJsonContentType())
        {
            using var reader = new StreamReader(request.Body);
            return new Submission(await reader.ReadToEndAsync());
        }
        try
        {
            return await JsonSerializer.DeserializeAsync<Submission>(request.Body, Api.Json) ?? throw new JsonException();
        }
        catch (JsonException error)
        {
            throw new BadInputException(
                $"the body is wrong at {error.Path ?? "$"}; "
                    + """send {"job": TEXT, "files": {NAME: BASE64}}, or the job alone as text/plain"""
            );
        }
    }

    private async Task<IResult> Submit(HttpRequest request)
    {
        _ = Current;
        var submission = await ReadSubmission(request);
        var run = await View(new Catalogue.Submit(await Node.Compute(() => jobs.Accept(submission))));
        request.HttpContext.Response.Headers.Location = $"/runs/{run.Id}";
        return Json(run, StatusCodes.Status201Created);
    }

    private async Task<IResult> List()
    {
        var load = await Load();
        return Json(
            new RunList(
                load.Workers,
                load.Threads,
                [.. (await Ask<RunStatus[]>(new Catalogue.List())).Select(run => RunView.Of(run, load.Workers))]
            )
        );
    }

    private async Task<IResult> File(string id, string name) =>
        (await Result(id)).Files.TryGetValue(name, out var text)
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

    private async Task<RunResult> Result(string id)
    {
        var report = await Ask<RunReport>(new Catalogue.Read(id));
        return await Node.Compute(() => jobs.Render(report));
    }

    private async Task<RunView> View(object request) => RunView.Of(await Ask<RunStatus>(request), (await Load()).Workers);

    private Task<Dispatcher.Load> Load()
    {
        var current = Current;
        return current.Dispatcher.Ask<Dispatcher.Load>(new Dispatcher.GetLoad(), Patience, current.Over);
    }

    private async Task<T> Ask<T>(object request)
    {
        var current = Current;
        return await current.Catalogue.Ask<object>(request, Patience, current.Over) switch
        {
            T answer => answer,
            Catalogue.Refusal.QueueFull => throw new ApiException(
                StatusCodes.Status429TooManyRequests,
                "the queue is full; wait for a run to end, cancel one, or raise the coordinator's --max-runs"
            ),
            _ => throw new ApiException(StatusCodes.Status404NotFound, "there is no such run; 'clusteropt status' lists them"),
        };
    }
}
