using System.Buffers;
using System.IO.Pipelines;
using System.Text;
using System.Text.Json;
using EdgeIdh.Contracts;
using EdgeIdh.Gateway.Live;
using EdgeIdh.Gateway.Store;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.Hosting;

namespace EdgeIdh.Gateway.Http;

/// <param name="Storing">False while the store is down.</param>
internal sealed record Heartbeat(DateTimeOffset Time, bool Storing);

/// <summary>The live stream, as server-sent events.</summary>
internal static class StreamRoute
{
    private const string MediaType = "text/event-stream";
    private const int FlushEveryBytes = 32 * 1024;

    private static readonly TimeSpan HeartbeatEvery = TimeSpan.FromSeconds(5);

    public static void Map(IEndpointRouteBuilder routes) => routes.MapGet(Api.Root + "/stream", ServeAsync)
        .WithSummary("Server-sent events: chair, removed and heartbeat; for one chair also features, event and, if asked for, waveform.")
        .Produces<string>(contentType: MediaType);

    internal static async Task ServeAsync(
        HttpContext context, Chairs chairs, Streams streams, StoreQueue store, TimeProvider time, IHostApplicationLifetime lifetime, string? unit, string? chair, bool? waveform)
    {
        (unit, chair) = (Api.Given(unit), Api.Given(chair));
        if ((chair is not null && unit is null) || (waveform == true && chair is null))
            throw new BadInputException("\"chair\" needs \"unit\", and \"waveform\" needs both.");

        var subscription = new Subscription(unit, chair is null ? null : new ChairId(unit!, chair), waveform ?? false, time);
        void Beat() => subscription.Pass("heartbeat", JsonSerializer.SerializeToUtf8Bytes(new Heartbeat(time.GetUtcNow(), store.IsStoring), ApiJson.Readable.Heartbeat));

        using var ended = CancellationTokenSource.CreateLinkedTokenSource(context.RequestAborted, lifetime.ApplicationStopping);
        await using ITimer heart = time.CreateTimer(_ => Beat(), null, HeartbeatEvery, HeartbeatEvery);
        context.Response.ContentType = MediaType;
        streams.Add(subscription);
        try
        {
            Beat();
            foreach (LiveChair known in chairs.All)
                subscription.Changed(known, urgent: false);
            await context.Response.StartAsync(ended.Token);
            while (!subscription.HasOverflowed && await subscription.News.WaitAsync(ended.Token))
                await SendAsync(subscription, context.Response.BodyWriter, ended.Token);
        }
        catch (OperationCanceledException) when (ended.IsCancellationRequested)
        {
            // The reader has gone, or the gateway is stopping.
        }
        finally
        {
            streams.Remove(subscription);
        }
    }

    private static async Task SendAsync(Subscription subscription, PipeWriter body, CancellationToken cancellation)
    {
        int unflushed = 0;
        while (subscription.Next() is var (name, data))
        {
            Encoding.ASCII.GetBytes($"event: {name}\ndata: ", body);
            body.Write(data);
            body.Write("\n\n"u8);
            if ((unflushed += data.Length) < FlushEveryBytes)
                continue;

            await body.FlushAsync(cancellation);
            unflushed = 0;
        }

        await body.FlushAsync(cancellation);
    }
}
