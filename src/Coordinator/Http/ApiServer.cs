using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Text;
using ClusterOpt.Coordinator.Storage;
using ClusterOpt.Messages.Network;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Serilog;

namespace ClusterOpt.Coordinator.Http;

internal sealed record ApiSettings(HostPort Bind, TlsIdentity? Tls, string? Token)
{
    /// <summary>Keeps the token out of any log.</summary>
    public override string ToString() => $"{(Tls is null ? "http" : "https")}://{Bind}";
}

/// <summary>The HTTP server: its limits, who may call it, and how failures become responses.</summary>
internal sealed class ApiServer(ApiSettings settings, JobServices jobs, Func<Office> office) : IAsyncDisposable
{
    public const int LargestBody = 64 << 20;

    /// <summary>Previews and pictures have turns of their own, so that they never hold up a command.</summary>
    private readonly Workload _commands = new(heavyTurns: 2, lightTurns: 4),
        _views = new(heavyTurns: 2, lightTurns: 2);
    private WebApplication? _app;

    public string Url => _app?.Urls.First() ?? $"{settings}";

    public async Task EnsureStartedAsync(bool required)
    {
        if (_app is not null)
            return;
        var app = Build();
        try
        {
            await app.StartAsync();
            _app = app;
            Log.Information("The API is at {Url}", string.Join(" and ", app.Urls));
        }
        catch (Exception error) when (error is IOException or SocketException)
        {
            await app.DisposeAsync();
            if (required)
                throw new OperationFailedException(
                    $"cannot listen on {settings.Bind}: {error.GetBaseException().Message}; choose another --http",
                    error
                );
        }
    }

    public async ValueTask DisposeAsync()
    {
        if (_app is not null)
            await _app.DisposeAsync();
        _commands.Dispose();
        _views.Dispose();
    }

    private WebApplication Build()
    {
        // The empty builder reads no settings from files or the environment, which could otherwise open other ports.
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder
            .WebHost.UseKestrelCore()
            .UseKestrelHttpsConfiguration()
            .ConfigureKestrel(kestrel =>
            {
                (kestrel.AddServerHeader, kestrel.Limits.MaxRequestBodySize, kestrel.Limits.MaxConcurrentConnections) = (
                    false,
                    LargestBody,
                    1000
                );
                kestrel.Listen(
                    IPAddress.TryParse(settings.Bind.Host, out var address) ? address : Dns.GetHostAddresses(settings.Bind.Host)[0],
                    settings.Bind.Port,
                    port =>
                    {
                        if (settings.Tls is { } tls)
                            port.UseHttps(tls.Certificate);
                    }
                );
            });
        builder.Services.AddRoutingCore().AddSingleton<IHostLifetime, OwnedLifetime>();
        var app = builder.Build();
        app.Use(Guard).UseRouting();
        var term = new TermClient(office);
        new Routes(jobs, term, _commands, needsToken: settings.Token is not null).Map(app);
        if (jobs.Views is { } views)
        {
            new ViewRoutes(views, term, _views).Map(app);
            WebPage.Map(app);
        }
        return app;
    }

    private async Task Guard(HttpContext context, RequestDelegate next)
    {
        try
        {
            (context.Response.Headers.XContentTypeOptions, context.Response.Headers.CacheControl) = ("nosniff", "no-cache");
            if (context.Request.Path.Value is not ("/health" or "/ready"))
                Authorise(context.Request);
            await next(context);
        }
        catch (Exception error) when (!context.Response.HasStarted)
        {
            Log.Debug(error, "A request failed");
            var (status, message) = error switch
            {
                ApiException refusal => (refusal.Status, refusal.Message),
                DatabaseException { IsDiskFull: true } => (StatusCodes.Status507InsufficientStorage, error.Message),
                BadInputException => (StatusCodes.Status400BadRequest, error.Message),
                BadHttpRequestException { StatusCode: StatusCodes.Status413PayloadTooLarge } => (
                    StatusCodes.Status413PayloadTooLarge,
                    $"the request is larger than the limit of {LargestBody >> 20} MB"
                ),
                BadHttpRequestException bad => (bad.StatusCode, bad.Message),
                AskTimeoutException or OperationCanceledException => (
                    StatusCodes.Status503ServiceUnavailable,
                    "the coordinator did not answer; try again shortly"
                ),
                _ => (StatusCodes.Status500InternalServerError, error.Message),
            };
            await Refuse(context, status, message);
        }
    }

    private void Authorise(HttpRequest request)
    {
        var (host, origin, isPage) = (request.Host, request.Headers.Origin, WebPage.Has(request.Path.Value));
        var isOtherSite = request.Headers["Sec-Fetch-Site"] is ["cross-site" or "same-site"] && !isPage;
        if (isOtherSite || (origin.Count > 0 && origin != $"http://{host}" && origin != $"https://{host}"))
            throw new ApiException(StatusCodes.Status403Forbidden, "requests from other web pages are refused");
        if (settings.Token is { } token)
        {
            if (
                !isPage
                && !CryptographicOperations.FixedTimeEquals(Digest(request.Headers.Authorization.ToString()), Digest($"Bearer {token}"))
            )
                throw new ApiException(
                    StatusCodes.Status401Unauthorized,
                    "the token is missing or wrong; set CLUSTEROPT_TOKEN or pass --token-file"
                );
        }
        else if (settings.Bind.IsLoopback ? !HostPort.IsLoopbackHost(host.Host) : origin.Count > 0 && !IsOwnName(host.Host))
        {
            // Any site can point a name of its own at this address, and its pages would then count as ours.
            throw new ApiException(StatusCodes.Status403Forbidden, "requests under other host names need a coordinator with a token");
        }

        bool IsOwnName(string name) => name == settings.Bind.Host || HostPort.IsLoopbackHost(name) || IPAddress.TryParse(name, out _);

        static byte[] Digest(string text) => SHA256.HashData(Encoding.UTF8.GetBytes(text));
    }

    private static Task Refuse(HttpContext context, int status, string message)
    {
        if (status == StatusCodes.Status401Unauthorized)
            context.Response.Headers.WWWAuthenticate = "Bearer";
        return Results.Json(new ApiError(message), Api.Json, statusCode: status).ExecuteAsync(context);
    }

    /// <summary>The command handles signals itself, where ASP.NET's own lifetime would swallow them.</summary>
    private sealed class OwnedLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}

internal sealed class ApiException(int status, string message) : Exception(message)
{
    public int Status => status;
}
