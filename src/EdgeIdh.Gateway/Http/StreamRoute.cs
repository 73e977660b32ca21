using System.Net.ServerSentEvents;
using System.Runtime.CompilerServices;
using EdgeIdh.Contracts;
using EdgeIdh.Gateway.Live;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.Hosting;

namespace EdgeIdh.Gateway.Http;

/// <summary>The live stream, as server-sent events.</summary>
internal sealed class StreamRoute(
    ChairRegistry chairs, Subscriptions subscriptions, TimeProvider time, IHostApplicationLifetime lifetime)
{
    private static readonly TimeSpan HeartbeatEvery = TimeSpan.FromSeconds(5);

    public static void Map(IEndpointRouteBuilder routes) => routes
        .MapGet(
            Api.Root + "/stream",
            (StreamRoute route, string? unit, string? chair, bool? waveform) =>
                route.Open(Api.Given(unit), Api.Given(chair), waveform ?? false))
        .ForWatchers()
        .WithSummary(
            "Server-sent events: chair, removed and heartbeat; "
            + "for one chair also features, event and, if asked for, waveform.")
        .Produces<string>(contentType: "text/event-stream");

    private ServerSentEventsResult<byte[]> Open(string? unit, string? chair, bool wantsWaveform)
    {
        if ((chair is not null && unit is null) || (wantsWaveform && chair is null))
            throw new BadInputException("\"chair\" needs \"unit\", and \"waveform\" needs both.");

        ChairId? onlyChair = chair is null ? null : new ChairId(unit!, chair);
        return TypedResults.ServerSentEvents(ReadAsync(new Subscription(unit, onlyChair, wantsWaveform, time)));
    }

    /// <summary>It ends when the reader goes or falls too far behind, or the gateway stops.</summary>
    private async IAsyncEnumerable<SseItem<byte[]>> ReadAsync(
        Subscription subscription, [EnumeratorCancellation] CancellationToken readerGone = default)
    {
        using var ended = CancellationTokenSource.CreateLinkedTokenSource(readerGone, lifetime.ApplicationStopping);
        await using ITimer heart = time.CreateTimer(
            _ => subscription.Pass(chairs.Heartbeat), null, HeartbeatEvery, HeartbeatEvery);
        subscriptions.Add(subscription);
        try
        {
            // Every chair comes before the first heartbeat, so that a reader never takes a part for the whole.
            Heartbeat first = chairs.Heartbeat;
            foreach (LiveChair chair in chairs.All)
                subscription.Changed(chair, urgent: true);
            subscription.Pass(first);

            while (await subscription.WaitForNewsAsync(ended.Token))
            {
                while (subscription.Next() is { } item)
                    yield return item;
            }
        }
        finally
        {
            subscriptions.Remove(subscription);
        }
    }
}
