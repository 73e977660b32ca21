using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Gateway.Brokers;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Live;
using EdgeIdh.Gateway.Store;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using static Microsoft.AspNetCore.Http.StatusCodes;

namespace EdgeIdh.Gateway.Http;

internal sealed record Health(bool Ok, bool Store, bool Broker);

/// <summary>The gateway's own condition.</summary>
internal static class ServiceRoutes
{
    public static void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGet(Api.Root + "/time", Now).ForWatchers().WithSummary("The gateway's clock.");
        routes.MapGet("/healthz", Check)
            .ForAnyone()
            .WithSummary("200 while the store and the broker both work.")
            .Produces<Health>()
            .Produces<Health>(Status503ServiceUnavailable);
        routes.MapGet("/metrics", MetricsAsync)
            .WithSummary("Metrics for Prometheus.")
            .Produces<string>(contentType: "text/plain");
    }

    internal static Heartbeat Now(ChairRegistry chairs) => chairs.Heartbeat;

    internal static IResult Check(StoreQueue store, IBroker broker)
    {
        var health = new Health(store.IsStoring && broker.IsConnected, store.IsStoring, broker.IsConnected);
        return TypedResults.Json(
            health, ApiJson.Styled.Health, statusCode: health.Ok ? Status200OK : Status503ServiceUnavailable);
    }

    internal static Task MetricsAsync(
        HttpContext context, Meters meters, ChairRegistry chairs, StoreQueue store, IBroker broker)
    {
        ChairView[] views = [.. chairs.All.SelectMany(chair => chair.View().WithOthers())];
        meters.Chairs.WithLabels("offline").Set(views.Count(view => !view.Online));
        meters.Chairs.WithLabels("idle").Set(views.Count(view => view is { Online: true, Session: null }));
        meters.Chairs.WithLabels("in_session").Set(views.Count(view => view is { Online: true, Session: not null }));
        foreach (AlarmPriority priority in Enum.GetValues<AlarmPriority>())
        {
            int active = views.Sum(view => view.Alarms.Count(alarm => alarm.Priority == priority));
            meters.Alarms.WithLabels(priority.Name()).Set(active);
        }

        meters.StoreUp.Set(store.IsStoring ? 1 : 0);
        meters.BrokerUp.Set(broker.IsConnected ? 1 : 0);

        context.Response.ContentType = Prometheus.PrometheusConstants.TextContentTypeWithVersionAndEncoding;
        return meters.Registry.CollectAndExportAsTextAsync(context.Response.Body, context.RequestAborted);
    }
}
