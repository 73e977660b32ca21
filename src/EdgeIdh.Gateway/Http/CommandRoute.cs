using System.Buffers;
using System.Text.Json;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Gateway.Access;
using EdgeIdh.Gateway.Live;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using static Microsoft.AspNetCore.Http.StatusCodes;

namespace EdgeIdh.Gateway.Http;

internal sealed record CommandResult(string? Id, bool Ok, string? Error);

/// <summary>A command for a chair, answered only once the chair has replied.</summary>
internal static class CommandRoute
{
    public static void Map(IEndpointRouteBuilder routes) => routes.MapPost(Api.Chair + "/commands", PostAsync).For(UserRole.Nurse)
        .WithSummary("Sends a command, as on the commands topic; its id may be left out. Answered once the chair has replied.")
        .Accepts<RawJson>("application/json")
        .Produces<CommandResult>().Produces<CommandResult>(Status400BadRequest).Produces<CommandResult>(Status409Conflict).Produces<CommandResult>(Status504GatewayTimeout);

    internal static async Task<IResult> PostAsync(HttpContext context, Chairs chairs, CommandRelay relay, string unit, string chair)
    {
        LiveChair target = ChairRoutes.Find(chairs, unit, chair);
        using var body = new MemoryStream();
        await context.Request.Body.CopyToAsync(body, context.RequestAborted);
        string? id = null;
        try
        {
            using JsonDocument document = Wire.Parse(new ReadOnlySequence<byte>(body.ToArray()));
            var json = new JsonMembers(document.RootElement);
            id = json.Id() is { Length: > 0 } given ? given : CommandRelay.NewId();
            ActionLog.Detail(context, json.Text("type"));
            string by = context.User.Identity?.Name ?? json.Text("by") ?? "anonymous";
            if (json.Text("type") == "acknowledge" && json.Text("alarm") is GatewayAlarms.Offline or GatewayAlarms.DuplicateId)
            {
                target.Acknowledge(json.Text("alarm"), by);
                return Answer(Status200OK, id, null);
            }

            Command command = CommandJson.Read(document.RootElement) with { Id = id, By = by };
            return await SendAsync(target, relay, command, json.Text("expires") is { } expires ? Wire.ParseTime(expires, "expires") : null, context.RequestAborted);
        }
        catch (Exception error) when (error is JsonException or BadInputException)
        {
            return Answer(Status400BadRequest, id, error is JsonException ? $"The command is not valid JSON ({error.Message}) Send one object, with a \"type\"." : error.Message);
        }
    }

    private static async Task<IResult> SendAsync(LiveChair chair, CommandRelay relay, Command command, DateTimeOffset? expires, CancellationToken cancellation)
    {
        if (command is AcknowledgeCommand { Alarm: null })
            chair.Acknowledge(only: null, command.By);
        if (chair.IsOnline)
        {
            return await relay.AskAsync(chair.Id, command, expires, cancellation) is { } reply
                ? Answer(reply.Error is null ? Status200OK : Status409Conflict, command.Id, reply.Error)
                : Answer(Status504GatewayTimeout, command.Id, "The chair did not answer, so it may or may not have been done. Check at the chair.");
        }

        // With the chair gone, only what sounds at the station can be seen to.
        if (command is PauseAudioCommand pause)
            chair.PauseHere(pause.DurationS, command.By);
        return command is PauseAudioCommand || (command is AcknowledgeCommand { Alarm: null } && chair.View().Sounding is null)
            ? Answer(Status200OK, command.Id, null)
            : Answer(Status409Conflict, command.Id, "The chair is offline, so it cannot be told. Go to the chair.");
    }

    private static Microsoft.AspNetCore.Http.HttpResults.JsonHttpResult<CommandResult> Answer(int status, string? id, string? error) =>
        TypedResults.Json(new CommandResult(id, error is null, error), ApiJson.Readable.CommandResult, statusCode: status);
}
