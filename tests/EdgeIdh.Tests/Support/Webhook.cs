using System.Collections.Concurrent;
using System.Net;
using System.Text.Json.Nodes;

namespace EdgeIdh.Tests.Support;

internal sealed record Post(string Target, string Body, int Status)
{
    public JsonNode Json => JsonNode.Parse(Body)!;
}

/// <summary>A receiver of escalations on loopback, which answers as the test says.</summary>
internal sealed class Webhook : IDisposable
{
    /// <summary>As a <see cref="Status"/>: it takes each request, and never answers.</summary>
    public const int Hangs = 0;

    private readonly HttpListener _listener = new();
    private readonly ConcurrentQueue<Post> _posts = new();

    public Webhook(int status = 200)
    {
        Status = status;
        _listener.Prefixes.Add(Address);
        _listener.Start();
        _ = Task.Run(ServeAsync);
    }

    public string Address { get; } = $"http://127.0.0.1:{Ports.Free()}/";

    public int Status { get; set; }

    public IReadOnlyList<Post> Posts => [.. _posts];

    public async Task<Post> WaitForAsync(Func<Post, bool>? match = null)
    {
        match ??= _ => true;
        await Wait.UntilAsync(() => _posts.Any(match), "a post to the webhook");
        return _posts.First(match);
    }

    public void Dispose() => _listener.Close();

    private async Task ServeAsync()
    {
        while (_listener.IsListening)
        {
            HttpListenerContext context = await _listener.GetContextAsync();
            using var reader = new StreamReader(context.Request.InputStream);
            var post = new Post(context.Request.RawUrl!, await reader.ReadToEndAsync(), Status);
            _posts.Enqueue(post);
            if (post.Status == Hangs)
                continue;

            context.Response.StatusCode = post.Status;
            context.Response.RedirectLocation = "/elsewhere";
            context.Response.Close();
        }
    }
}
