using ClusterOpt.Coordinator.Runs;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace ClusterOpt.Coordinator.Http;

/// <summary>The routes that draw and export, which docs/api.md describes.</summary>
internal sealed class ViewRoutes(IJobViews views, TermClient term, Workload workload)
{
    private const int MostCompared = 8;

    public void Map(IEndpointRouteBuilder app)
    {
        app.MapGet("/examples", () => Routes.Json(views.Examples()));
        app.MapGet("/schema", () => Routes.Json(views.Schema()));
        app.MapPost("/validate", async (HttpRequest request) =>
            Routes.Json(await workload.WithBody(request, body => views.Validate(Routes.ReadSubmission(request, body), QueryOf(request))))
        );
        app.MapPost("/evaluate", async (HttpRequest request) =>
            Routes.Json(await workload.WithBody(request, body => views.Evaluate(body, QueryOf(request))))
        );
        app.MapGet("/evaluations/{key}/pattern", async (string key, HttpRequest request) =>
            Routes.Json(await Kept(request, query => views.Explore(key, query)))
        );
        app.MapGet("/evaluations/{key}/export/{format}", async (string key, string format, HttpRequest request) =>
            Send(await Kept(request, query => views.Export(key, format, query)))
        );
        app.MapGet("/runs/{id}/view", async (string id, HttpRequest request) =>
            Routes.Json(await With([id], request, (runs, query) => views.Show(runs[0], query)))
        );
        app.MapGet("/runs/{id}/pattern", async (string id, HttpRequest request) =>
            Routes.Json(await With([id], request, (runs, query) => views.Explore(runs[0], query)))
        );
        app.MapGet("/runs/{id}/export/{format}", async (string id, string format, HttpRequest request) =>
            Send(await With([id], request, (runs, query) => views.Export(runs[0], format, query)))
        );
        app.MapGet("/compare", Compare);
    }

    /// <summary>A copy, since the work may outlast its request.</summary>
    private static Query QueryOf(HttpRequest request)
    {
        var options = request.Query.ToDictionary(StringComparer.OrdinalIgnoreCase);
        return name => options.GetValueOrDefault(name) is [{ Length: > 0 } value] ? value : null;
    }

    private static IResult Send(Export export) =>
        export.Answer is { } answer
            ? Routes.Json(answer)
            : Results.File(System.Text.Encoding.UTF8.GetBytes(export.Text), "text/plain", export.Name);

    private async Task<IResult> Compare(HttpRequest request) =>
        QueryOf(request)("runs")?.Split(',') is { Length: <= MostCompared } ids
            ? Routes.Json(await With(ids, request, views.Compare))
            : throw new BadInputException($"name from 1 to {MostCompared} runs, as in /compare?runs=ID,ID");

    private Task<T> With<T>(string[] ids, HttpRequest request, Func<RunReport[], Query, T> show)
    {
        var query = QueryOf(request);
        return workload.Heavy(
            () => Task.WhenAll(ids.Select(id => term.Ask<RunReport>(new Catalogue.Read(id)))),
            runs => show(runs, query),
            request.HttpContext.RequestAborted
        );
    }

    private async Task<T> Kept<T>(HttpRequest request, Func<Query, T?> show)
        where T : class =>
        await workload.Heavy(() => Task.FromResult(QueryOf(request)), show, request.HttpContext.RequestAborted)
        ?? throw new ApiException(StatusCodes.Status404NotFound, "that evaluation is no longer kept; evaluate the file again");
}
