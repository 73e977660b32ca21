using EdgeIdh.Contracts;
using EdgeIdh.Gateway.Access;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Gateway.Store;
using EdgeIdh.Gateway.Uploads;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace EdgeIdh.Gateway.Http;

/// <summary>A session's recording, and where it is.</summary>
internal static class RecordingRoutes
{
    private const string Recording = Api.Session + "/recording";
    private const string MediaType = "application/octet-stream";

    public static void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGet(Recording, FileAsync)
            .WithSummary("The session's .idh, byte for byte, once it has arrived. Each download is in the action log.")
            .Produces(StatusCodes.Status200OK, contentType: MediaType);
        routes.MapGet(Recording + "/status", StatusAsync)
            .WithSummary("Whether the recording has arrived, and whether its chair has deleted its own copy.");
    }

    internal static Task<RecordingStatus> StatusAsync(
        GatewaySettings settings, Database database, string unit, string chair, string session,
        CancellationToken cancellation)
    {
        var id = new ChairId(unit, chair);
        return database.ReadAsync(db => RecordingStatus.Of(db, settings.DataPath, id, session), cancellation);
    }

    internal static async Task<IResult> FileAsync(
        HttpContext context, GatewaySettings settings, Database database, ActionLog log,
        string unit, string chair, string session)
    {
        RecordingStatus status = await StatusAsync(settings, database, unit, chair, session, context.RequestAborted);
        if (status.Path is not { } path)
            throw new RefusedException(StatusCodes.Status404NotFound, status.Detail);

        string action = $"GET {Api.Root}/units/{unit}/chairs/{chair}/sessions/{session}/recording";
        log.Add(context, context.User.Identity?.Name, action, ActionEntry.Done);
        return TypedResults.PhysicalFile(path, MediaType, $"{session}.idh", enableRangeProcessing: true);
    }
}
