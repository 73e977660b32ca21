using System.Text.Json;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Gateway.Access;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Live;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Routing;
using static Microsoft.AspNetCore.Http.StatusCodes;

namespace EdgeIdh.Gateway.Http;

internal sealed record CommandResult(string? Id, bool Ok, string? Error);

/// <summary>A command for a chair, answered only once the chair has replied.</summary>
internal static class CommandRoute
{
    public static void Map(IEndpointRouteBuilder routes) => routes
        .MapPost(Api.Chair + "/commands", PostAsync)
        .For(UserRole.Nurse)
        .WithSummary("Sends a command, as on the commands topic; its id may be left out. It waits for the reply.")
        .Accepts<RawJson>("application/json")
        .Produces<CommandResult>()
        .Produces<CommandResult>(Status400BadRequest)
        .Produces<CommandResult>(Status409Conflict)
        .Produces<CommandResult>(Status504GatewayTimeout);

    internal static async Task<IResult> PostAsync(
        HttpContext context, ChairRegistry chairs, CommandRelay relay, string unit, string chair)
    {
        LiveChair target = ChairRoutes.Find(chairs, unit, chair);
        string? id = null;
        Command command;
        try
        {
            using JsonDocument body = await Api.ReadJsonAsync(context);
            id = IdOf(body.RootElement) ?? CommandRelay.NewId();
            command = CommandJson.Read(body.RootElement);
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            string sentence = $"The command is not valid JSON ({error.Message}) Send one object, with a \"type\".";
            return Answer(Status400BadRequest, id, sentence);
        }
        catch (BadInputException error)
        {
            return Answer(Status400BadRequest, id, error.Message);
        }

        ActionLog.Detail(context, CommandJson.TypeOf(command));
        string by = context.User.Identity?.Name ?? command.By ?? Api.Anonymous;
        command = command with { Id = id, By = by };
        CommandOutcome outcome = await relay.SendAsync(target, command, context.RequestAborted);
        return Answer(StatusOf(outcome), id, outcome.Error);
    }

    /// <summary>Read by itself, so that even a command that is refused is answered under its id.</summary>
    private static string? IdOf(JsonElement command)
    {
        if (command.ValueKind != JsonValueKind.Object || !command.TryGetProperty("id", out JsonElement id))
            return null;
        return id.ValueKind is JsonValueKind.String or JsonValueKind.Number ? Api.Given(id.ToString()) : null;
    }

    private static int StatusOf(CommandOutcome outcome) => outcome switch
    {
        { Error: null } => Status200OK,
        { IsUnknown: true } => Status504GatewayTimeout,
        _ => Status409Conflict,
    };

    private static JsonHttpResult<CommandResult> Answer(int status, string? id, string? error) =>
        TypedResults.Json(new(id, error is null, error), ApiJson.Styled.CommandResult, statusCode: status);
}
