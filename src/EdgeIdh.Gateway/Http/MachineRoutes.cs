using System.Text.Json;
using System.Text.Json.Serialization;
using EdgeIdh.Contracts;
using EdgeIdh.Gateway.Access;
using EdgeIdh.Gateway.Machines;
using EdgeIdh.Gateway.Settings;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Routing;

namespace EdgeIdh.Gateway.Http;

[JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Disallow)]
internal sealed record MachinePlace(string? Source, string? Unit, string? Chair);

/// <summary>The dialysis machines that the gateway hears, and their chairs.</summary>
internal static class MachineRoutes
{
    private const string Machines = Api.Root + "/machines";
    private const string Assignment = Machines + "/assignment";

    public static void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGet(Machines, List).WithSummary("Each machine that has a chair, and each sender that has none yet.");
        routes.MapPut(Assignment, AssignAsync)
            .For(UserRole.Technician)
            .WithSummary(
                "Gives a machine its chair. "
                + "The source is a name from the list, or k2://HOST:PORT or k1://HOST:PORT to poll.")
            .Accepts<MachinePlace>("application/json");
        routes.MapDelete(Assignment, RemoveAsync)
            .For(UserRole.Technician)
            .WithSummary("Takes a machine's chair away, or a sender that has none off the list.");
    }

    internal static MachineList List(MachineService machines) => machines.List();

    internal static async Task<MachineView> AssignAsync(HttpContext context, MachineService machines)
    {
        MachineAssignment assignment = await ReadAsync(context);
        ActionLog.Detail(context, $"{assignment.Source} at {assignment.Chair}");
        return await machines.AssignAsync(assignment, context.RequestAborted);
    }

    internal static async Task<NoContent> RemoveAsync(HttpContext context, MachineService machines, string? source)
    {
        ActionLog.Detail(context, source);
        string name = Api.Given(source) ?? throw new BadInputException("Name the machine, as ?source=NAME.");
        await machines.RemoveAsync(name, context.RequestAborted);
        return TypedResults.NoContent();
    }

    private static Task<MachineAssignment> ReadAsync(HttpContext context)
    {
        const string Form = """Send {"source": "NAME", "unit": "UNIT", "chair": "CHAIR"}.""";
        static MachineAssignment AssignmentIn(JsonElement body)
        {
            MachinePlace? place = body.Deserialize(ApiJson.Styled.MachinePlace);
            if (place is { Source: { } source, Unit: { } unit, Chair: { } chair })
                return MachineAssignment.Of(source, new ChairId(unit, chair));
            throw new BadInputException($"The body lacks a member. {Form}");
        }

        return Api.ReadBodyAsync(context, AssignmentIn, $"The body cannot be read. {Form}");
    }
}
