using System.Collections.Concurrent;
using System.Net;
using System.Net.ServerSentEvents;
using System.Text;
using System.Text.Json.Nodes;

namespace EdgeIdh.Tests.Support;

/// <summary>An outside client of a gateway's HTTP API.</summary>
internal sealed class Web(Uri address, HttpMessageHandler? handler = null) : IDisposable
{
    public const string Chair = "/api/v1/units/u/chairs/c";

    public HttpClient Http { get; } = new(handler ?? new SocketsHttpHandler { UseProxy = false }) { BaseAddress = address };

    /// <returns>Null unless it is answered with 200.</returns>
    public async Task<JsonNode?> GetAsync(string path)
    {
        try
        {
            (HttpStatusCode status, JsonNode? body) = await SendAsync(HttpMethod.Get, path);
            return status == HttpStatusCode.OK ? body : null;
        }
        catch (HttpRequestException)
        {
            return null;
        }
    }

    public async Task<JsonNode> WaitForAsync(string path, Func<JsonNode, bool>? match = null)
    {
        JsonNode? body = null;
        await Wait.UntilAsync(async () => (body = await GetAsync(path)) is not null && (match?.Invoke(body) ?? true), $"the right answer at {path}");
        return body!;
    }

    /// <summary>The items of every page.</summary>
    public async Task<List<JsonNode>> ListAsync(string path, int limit = 500)
    {
        List<JsonNode> items = [];
        string? next = null;
        do
        {
            char separator = path.Contains('?') ? '&' : '?';
            string after = next is null ? "" : $"&after={Uri.EscapeDataString(next)}";
            JsonNode page = await WaitForAsync($"{path}{separator}limit={limit}{after}");
            items.AddRange(page["items"]!.AsArray()!);
            next = (string?)page["next"];
        }
        while (next is not null);
        return items;
    }

    /// <param name="json">Single quotes stand for double ones.</param>
    public Task<(HttpStatusCode Status, JsonNode? Body)> CommandAsync(string json, string chair = Chair) =>
        SendAsync(HttpMethod.Post, $"{chair}/commands", json.Replace('\'', '"'));

    public async Task<(HttpStatusCode Status, JsonNode? Body)> SendAsync(
        HttpMethod method, string path, string? json = null, params (string Name, string Value)[] headers)
    {
        using var request = new HttpRequestMessage(method, path) { Content = json is null ? null : new StringContent(json, Encoding.UTF8, "application/json") };
        foreach ((string name, string value) in headers)
            request.Headers.Add(name, value);
        using HttpResponseMessage response = await Http.SendAsync(request);
        bool isJson = response.Content.Headers.ContentType?.MediaType == "application/json";
        return (response.StatusCode, isJson ? JsonNode.Parse(await response.Content.ReadAsStringAsync()) : null);
    }

    /// <summary>A line of <c>/metrics</c>, or 0 if there is none.</summary>
    public async Task<double> MetricAsync(string name)
    {
        string[] lines = (await Http.GetStringAsync("/metrics")).Split('\n');
        IEnumerable<string> named = lines.Where(line => line.StartsWith($"{name} ", StringComparison.Ordinal));
        return named.Sum(line => double.Parse(line[name.Length..], null));
    }

    /// <summary>Gathers the live stream's events until this is disposed.</summary>
    public async Task<ConcurrentQueue<(string Name, JsonNode Data)>> FollowAsync(string query = "")
    {
        ConcurrentQueue<(string, JsonNode)> events = new();
        await FollowAsync(query, (name, data) => events.Enqueue((name, JsonNode.Parse(data)!)));
        return events;
    }

    public async Task FollowAsync(string query, Action<string, string> take)
    {
        Stream stream = await Http.GetStreamAsync($"/api/v1/stream{query}");
        _ = Task.Run(async () =>
        {
            await foreach (SseItem<string> item in SseParser.Create(stream).EnumerateAsync())
                take(item.EventType, item.Data);
        });
    }

    public void Dispose() => Http.Dispose();
}
