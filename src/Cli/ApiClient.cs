using System.Net;
using System.Net.Http.Headers;
using System.Net.Http.Json;
using System.Security.Authentication;
using System.Security.Cryptography.X509Certificates;
using System.Text.Json;
using ClusterOpt.Messages.Network;

namespace ClusterOpt.Cli;

/// <summary>No coordinator answered as the active one. Waiting may cure that.</summary>
internal sealed class UnavailableException(string message) : OperationFailedException(message);

/// <summary>Calls whichever of the given coordinators is active.</summary>
internal sealed class ApiClient : IDisposable
{
    private static readonly TimeSpan Pulse = TimeSpan.FromSeconds(2),
        Frozen = TimeSpan.FromSeconds(6);

    private readonly Uri[] _urls;
    private readonly HttpClient _http;

    public ApiClient(Uri[] urls, string? token, X509Certificate2? authority)
    {
        _urls = urls;
        _http = new HttpClient(
            new SocketsHttpHandler
            {
                ConnectTimeout = TimeSpan.FromSeconds(10),
                AllowAutoRedirect = false,
                UseProxy = !urls.All(url => url.IsLoopback),
                SslOptions = { CertificateChainPolicy = authority is null ? null : TlsIdentity.Trusting(authority) },
            }
        )
        {
            Timeout = TimeSpan.FromMinutes(10),
        };
        _http.DefaultRequestHeaders.Authorization = token is null ? null : new AuthenticationHeaderValue("Bearer", token);
    }

    public Task<RunView> SubmitAsync(JobBundle job, TimeSpan? time = null) =>
        SendAsync<RunView>(HttpMethod.Post, "runs", new Submission(job.Text, job.Files, time?.TotalSeconds) { Typed = job.Typed });

    public Task<RunList> ListAsync() => SendAsync<RunList>(HttpMethod.Get, "runs");

    public Task<RunView> StatusAsync(string run) => SendAsync<RunView>(HttpMethod.Get, PathOf(run));

    public Task<RunView> CancelAsync(string run) => SendAsync<RunView>(HttpMethod.Post, $"{PathOf(run)}/cancel");

    public Task<RunView> ResumeAsync(string run) => SendAsync<RunView>(HttpMethod.Post, $"{PathOf(run)}/resume");

    public Task<RunView> FinishAsync(string run) => SendAsync<RunView>(HttpMethod.Post, $"{PathOf(run)}/finish");

    public Task<RunView> ExtendAsync(string run, MoreRounds more) => SendAsync<RunView>(HttpMethod.Post, $"{PathOf(run)}/extend", more);

    public Task<RunView> DeleteAsync(string run) => SendAsync<RunView>(HttpMethod.Delete, PathOf(run));

    public Task<WorkerList> WorkersAsync() => SendAsync<WorkerList>(HttpMethod.Get, "workers");

    public Task<RunResult> ResultAsync(string run) => SendAsync<RunResult>(HttpMethod.Get, $"{PathOf(run)}/result");

    public void Dispose() => _http.Dispose();

    private static string PathOf(string run) =>
        run.Length > 0 && run.All(char.IsAsciiLetterOrDigit)
            ? $"runs/{run}"
            : throw new BadInputException(
                "there is no such run; an id is what 'clusteropt submit' printed, and 'clusteropt status' lists them"
            );

    private static async Task<T> Read<T>(HttpResponseMessage response, Uri url)
    {
        try
        {
            return await JsonSerializer.DeserializeAsync<T>(await response.Content.ReadAsStreamAsync(), Api.Json)
                ?? throw new JsonException();
        }
        catch (JsonException)
        {
            throw new OperationFailedException(
                $"{url} answered {(int)response.StatusCode}, but not as a ClusterOpt coordinator; check --url"
            );
        }
    }

    /// <summary>The status of a probe, or null if none comes.</summary>
    private async Task<HttpStatusCode?> Probe(Uri url, string path)
    {
        try
        {
            using var patience = new CancellationTokenSource(Frozen);
            using var response = await _http.GetAsync(new Uri(url, path), patience.Token);
            return response.StatusCode;
        }
        catch (Exception error) when (error is HttpRequestException or OperationCanceledException or ObjectDisposedException)
        {
            return null;
        }
    }

    /// <summary>A frozen coordinator accepts connections and says nothing, so all are asked at once which one is active.</summary>
    private async Task<Uri[]> Candidates()
    {
        if (_urls.Length == 1)
            return _urls;
        var probes = _urls.Select(async url => (Url: url, Status: await Probe(url, "ready"))).ToList();
        await foreach (var probe in Task.WhenEach(probes))
        {
            if (await probe is (var url, HttpStatusCode.OK))
                return [url];
        }
        var answering = (await Task.WhenAll(probes)).Where(probe => probe.Status is not null).Select(probe => probe.Url).ToArray();
        return answering.Length > 0 ? answering : _urls;
    }

    /// <summary>Waits for as long as the coordinator shows signs of life.</summary>
    private async Task<HttpResponseMessage> Watched(HttpRequestMessage request, Uri url)
    {
        using var abandon = new CancellationTokenSource();
        var response = _http.SendAsync(request, abandon.Token);
        while (await Task.WhenAny(response, Task.Delay(Pulse)) != response)
        {
            // An upload may fill the link, and must not be sent twice.
            if (
                request.Content is null
                && Probe(url, "health") is var probe
                && await Task.WhenAny(response, probe) == probe
                && await probe is null
            )
                await abandon.CancelAsync();
        }
        return await response;
    }

    private async Task<T> SendAsync<T>(HttpMethod method, string path, object? body = null)
    {
        var problems = new List<string>();
        foreach (var url in await Candidates())
        {
            using var request = new HttpRequestMessage(method, new Uri(url, path));
            // Asking first lets the coordinator refuse a large body before it is sent.
            (request.Content, request.Headers.ExpectContinue) = body is null
                ? (null, false)
                : (JsonContent.Create(body, options: Api.Json), true);
            try
            {
                using var response = await Watched(request, url);
                if (response.IsSuccessStatusCode)
                    return await Read<T>(response, url);
                var message = (await Read<ApiError>(response, url)).Error;
                if (
                    response.StatusCode
                    is HttpStatusCode.BadRequest
                        or HttpStatusCode.NotFound
                        or HttpStatusCode.Conflict
                        or HttpStatusCode.RequestEntityTooLarge
                )
                    throw new BadInputException(message);
                problems.Add($"{url}: {message}");
                if (response.StatusCode != HttpStatusCode.ServiceUnavailable)
                    throw new OperationFailedException(problems[^1]);
            }
            catch (HttpRequestException error) when (error.InnerException is AuthenticationException cause)
            {
                throw new OperationFailedException(
                    $"{url}: {cause.Message.TrimEnd('.')}. Pass the cluster's ca.crt with --ca, "
                        + "and use a name that 'certs --host' was given"
                );
            }
            catch (Exception error) when (error is HttpRequestException or TaskCanceledException or IOException)
            {
                problems.Add(
                    $"{url}: {error.GetBaseException().Message.TrimEnd('.')}; check that a coordinator runs there, "
                        + "and whether it is http or https"
                );
            }
        }
        throw new UnavailableException(string.Join("; ", problems));
    }
}
