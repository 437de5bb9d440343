using System.Net;

namespace ClusterOpt.Tests.Page;

[Collection(Alone.Name)]
public class OriginTests
{
    [Fact]
    public async Task Only_the_pages_own_origin_and_host_name_are_served()
    {
        using var cluster = new TestCluster();
        await cluster.Coordinator().Says("Coordinating");
        var own = $"127.0.0.1:{cluster.HttpPort}";
        using var http = new HttpClient();
        async Task<HttpStatusCode> Status(string path, params (string Name, string Value)[] headers)
        {
            using var request = new HttpRequestMessage(HttpMethod.Get, $"http://{own}{path}");
            Array.ForEach(headers, header => request.Headers.Add(header.Name, header.Value));
            using var response = await http.SendAsync(request);
            Assert.True(path != "/" || !response.IsSuccessStatusCode || response.Headers.Contains("Content-Security-Policy"));
            return response.StatusCode;
        }
        Assert.Equal(HttpStatusCode.OK, await Status("/"));
        Assert.Equal(HttpStatusCode.OK, await Status("/runs", ("Origin", $"http://{own}")));
        Assert.Equal(HttpStatusCode.Forbidden, await Status("/runs", ("Origin", "http://127.0.0.1:1")));
        Assert.Equal(HttpStatusCode.Forbidden, await Status("/runs", ("Sec-Fetch-Site", "cross-site")));
        Assert.Equal(HttpStatusCode.Forbidden, await Status("/", ("Host", "other.example")));
        Assert.Equal(HttpStatusCode.Forbidden, await Status("/runs", ("Host", "other.example"), ("Origin", "http://other.example")));
    }
}
