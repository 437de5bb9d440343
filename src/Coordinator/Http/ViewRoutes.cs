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
        app.MapPost("/validate", async (HttpRequest request) =>
            Routes.Json(await workload.WithBody(request, body => views.Validate(Routes.ReadSubmission(request, body))))
        );
        app.MapPost("/evaluate", async (HttpRequest request) => Routes.Json(await workload.WithBody(request, views.Evaluate)));
        app.MapGet("/runs/{id}/view", async (string id, HttpRequest request) =>
            Routes.Json(await With([id], request, runs => views.Show(runs[0])))
        );
        app.MapGet("/runs/{id}/pattern", Explore);
        app.MapGet("/runs/{id}/export/{format}", Export);
        app.MapGet("/compare", Compare);
    }

    private static string? Option(HttpRequest request, string name) => request.Query[name] is [{ Length: > 0 } value] ? value : null;

    private async Task<IResult> Explore(string id, HttpRequest request)
    {
        double Number(string name, double byDefault) =>
            Option(request, name) is not { } text ? byDefault
            : double.TryParse(text, System.Globalization.CultureInfo.InvariantCulture, out var value) ? value
            : throw new BadInputException($"{name} must be a number");
        return Routes.Json(
            await With([id], request, runs =>
                views.Explore(runs[0], Number("azimuth", 0), Number("elevation", 0), Number("frequency_ratio", 1))
            )
        );
    }

    private async Task<IResult> Export(string id, string format, HttpRequest request)
    {
        var (name, text) = await With([id], request, runs => views.Export(runs[0], format, option => Option(request, option)));
        return Results.File(System.Text.Encoding.UTF8.GetBytes(text), "text/plain", name);
    }

    private async Task<IResult> Compare(HttpRequest request) =>
        Option(request, "runs")?.Split(',') is { Length: <= MostCompared } ids
            ? Routes.Json(await With(ids, request, views.Compare))
            : throw new BadInputException($"name from 1 to {MostCompared} runs, as in /compare?runs=ID,ID");

    private Task<T> With<T>(string[] ids, HttpRequest request, Func<RunReport[], T> show) =>
        workload.Heavy(
            () => Task.WhenAll(ids.Select(id => term.Ask<RunReport>(new Catalogue.Read(id)))),
            show,
            request.HttpContext.RequestAborted
        );
}
