using System.Text.Json;
using EdgeIdh.Contracts;
using EdgeIdh.Gateway.Access;
using EdgeIdh.Gateway.Live;
using EdgeIdh.Gateway.Study;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace EdgeIdh.Gateway.Http;

/// <summary>A unit's blinded study.</summary>
internal static class StudyRoutes
{
    private const string Study = Api.Unit + "/study";

    public static void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGet(Study, ProgressAsync).WithSummary("How far the unit's study has come, or how far its last came.");
        routes.MapPut(Study, StartAsync)
            .For(UserRole.Admin)
            .WithSummary("Starts a study: each new session hides what the sensors say, and is measured at fixed times.")
            .Accepts<StudyPlan>("application/json");
        routes.MapDelete(Study, EndAsync)
            .For(UserRole.Admin)
            .WithSummary("Ends the study. Its open sessions show their sensors again at once.");
    }

    internal static Task<StudyProgress> ProgressAsync(HttpContext context, Studies studies, string unit) =>
        studies.ProgressAsync(unit, context.RequestAborted);

    internal static async Task<StudyProgress> StartAsync(
        HttpContext context, Studies studies, RunningStudies running, string unit)
    {
        StudyProgress progress = await studies.StartAsync(unit, await ReadPlanAsync(context), context.RequestAborted);
        await running.RefreshAsync(context.RequestAborted);
        return progress;
    }

    internal static async Task<StudyProgress> EndAsync(
        HttpContext context, Studies studies, RunningStudies running, string unit)
    {
        StudyProgress progress = await studies.EndAsync(unit, context.RequestAborted);
        await running.RefreshAsync(context.RequestAborted);
        return progress;
    }

    private static Task<StudyPlan> ReadPlanAsync(HttpContext context)
    {
        const string Form = "Send an object with any of the numbers reading_every_s, planned_patients, "
            + "planned_sessions and planned_falls.";
        static StudyPlan PlanIn(JsonElement body) =>
            body.Deserialize(ApiJson.Styled.StudyPlan) ?? throw new BadInputException(Form);

        return Api.ReadBodyAsync(context, PlanIn, $"The body cannot be read. {Form}");
    }
}
