using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Gateway.Access;
using EdgeIdh.Gateway.Patients;
using EdgeIdh.Gateway.Store;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace EdgeIdh.Gateway.Http;

/// <summary>The weights and fluid that nurses have entered for a stored session.</summary>
internal static class TreatmentRoutes
{
    private const string Path = Api.Session + "/treatment";
    private const string Unreadable = """The body is not valid JSON. Send one such as {"weight_after_kg": 70.2}.""";

    public static void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGet(Path, EnteredAsync).WithSummary("The weights and fluid that nurses have entered for a session.");
        routes.MapPost(Path, AmendAsync)
            .For(UserRole.Nurse)
            .WithSummary("Restates them all for a session that is over. A member that is left out is cleared.")
            .Accepts<Treatment>("application/json");
    }

    internal static Task<Treatment> EnteredAsync(
        Database database, string unit, string chair, string session, CancellationToken cancellation)
    {
        var id = new ChairId(unit, chair);
        Treatment Entered(Connection db) => StoredTreatment.Of(db, SessionTable.Get(db, id, session).Id).Entered;

        return database.ReadAsync(Entered, cancellation);
    }

    internal static async Task<Treatment> AmendAsync(
        HttpContext context, Database database, Treatments treatments, string unit, string chair, string session)
    {
        var id = new ChairId(unit, chair);
        Treatment treatment = await Api.ReadBodyAsync(context, Treatment.Read, Unreadable);
        string by = Api.UserOf(context);
        await database.WriteAsync(db => treatments.Amend(db, id, session, treatment, by), context.RequestAborted);
        return treatment;
    }
}
