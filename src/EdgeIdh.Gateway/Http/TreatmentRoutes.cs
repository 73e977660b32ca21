using System.Text.Json;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Gateway.Access;
using EdgeIdh.Gateway.Patients;
using EdgeIdh.Gateway.Store;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace EdgeIdh.Gateway.Http;

/// <summary>A <see cref="Treatment"/>, under the names of the <c>treatment</c> event.</summary>
internal sealed record TreatmentView(
    double? WeightKg = null,
    double? TargetWeightKg = null,
    double? WeightAfterKg = null,
    double? UfGoalMl = null,
    double? UfRemovedMl = null,
    double? StandingSystolicMmhg = null,
    double? StandingDiastolicMmhg = null)
{
    public static TreatmentView Of(Treatment all) => new(
        all.WeightKg,
        all.TargetWeightKg,
        all.WeightAfterKg,
        all.UfGoalMl,
        all.UfRemovedMl,
        all.StandingSystolicMmHg,
        all.StandingDiastolicMmHg);
}

/// <summary>The weights and fluid that nurses have entered for a stored session.</summary>
internal static class TreatmentRoutes
{
    private const string Path = Api.Session + "/treatment";

    public static void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGet(Path, EnteredAsync).WithSummary("The weights and fluid that nurses have entered for a session.");
        routes.MapPost(Path, AmendAsync)
            .For(UserRole.Nurse)
            .WithSummary("Restates them all for a session that is over. A member that is left out is cleared.")
            .Accepts<TreatmentView>("application/json");
    }

    internal static Task<TreatmentView> EnteredAsync(
        Database database, string unit, string chair, string session, CancellationToken cancellation)
    {
        var id = new ChairId(unit, chair);
        Treatment Entered(Connection db) => StoredTreatment.Of(db, SessionTable.Get(db, id, session).Id).Entered;

        return database.ReadAsync(db => TreatmentView.Of(Entered(db)), cancellation);
    }

    internal static async Task<TreatmentView> AmendAsync(
        HttpContext context, Database database, Treatments treatments, string unit, string chair, string session)
    {
        var id = new ChairId(unit, chair);
        Treatment treatment = await ReadAsync(context);
        string by = Api.UserOf(context);
        await database.WriteAsync(db => treatments.Amend(db, id, session, treatment, by), context.RequestAborted);
        return TreatmentView.Of(treatment);
    }

    private static async Task<Treatment> ReadAsync(HttpContext context)
    {
        try
        {
            using JsonDocument body = await Api.ReadJsonAsync(context);
            return Treatment.Read(body.RootElement);
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            throw new BadInputException(
                "The body is not valid JSON. Send one such as {\"weight_after_kg\": 70.2}.", error);
        }
    }
}
