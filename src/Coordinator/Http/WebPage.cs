using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace ClusterOpt.Coordinator.Http;

/// <summary>The page's own files, which hold no secret. All else that it shows comes from the API.</summary>
internal static class WebPage
{
    /// <summary>Scripts and requests stay on this origin, and no text can become markup. Plotly writes its styles inline.</summary>
    public const string Policy =
        "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; img-src blob: data:; connect-src 'self'; "
        + "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'";

    private const string Prefix = "page/";

    private static readonly Dictionary<string, string> Files = typeof(WebPage)
        .Assembly.GetManifestResourceNames()
        .Where(name => name.StartsWith(Prefix, StringComparison.Ordinal))
        .ToDictionary(name => name == $"{Prefix}index.html" ? "/" : $"/{name}");

    public static bool Has(string? path) => path is not null && Files.ContainsKey(path);

    public static void Map(IEndpointRouteBuilder app)
    {
        foreach (var (path, name) in Files)
        {
            var type = Path.GetExtension(name) switch
            {
                ".js" => "text/javascript",
                ".css" => "text/css",
                _ => "text/html",
            };
            app.MapGet(path, (HttpResponse response) =>
            {
                response.Headers.ContentSecurityPolicy = Policy;
                return Results.Stream(typeof(WebPage).Assembly.GetManifestResourceStream(name) ?? Stream.Null, $"{type}; charset=utf-8");
            });
        }
    }
}
