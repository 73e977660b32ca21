using EdgeIdh.Contracts;
using EdgeIdh.Gateway.Access;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Hospital;
using EdgeIdh.Gateway.Store;
using EdgeIdh.Reports.Clinical;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Routing;

namespace EdgeIdh.Gateway.Http;

/// <summary>
/// What the hospital's systems get: a session's FHIR bundle on request, and the state of the HL7 queue.
/// </summary>
internal static class HospitalRoutes
{
    private const string Queue = Api.Root + "/hospital";

    public static void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGet(Api.Session + "/fhir", FhirAsync)
            .WithSummary("A session so far, as a FHIR R4 bundle.")
            .Produces<RawJson>(contentType: FhirBundle.MediaType);
        routes.MapGet(Queue, StateAsync).WithSummary("The HL7 messages that wait for the hospital, and why.");
        routes.MapPost(Queue + "/messages/{id}/resend", ResendAsync)
            .For(UserRole.Technician)
            .WithSummary("Sends a parked HL7 message again, by its control id.");
    }

    internal static async Task<IResult> FhirAsync(
        Database database, string unit, string chair, string session, CancellationToken cancellation)
    {
        var id = new ChairId(unit, chair);
        byte[] bundle =
            await database.ReadAsync(db => StoredBundle.Write(db, SessionTable.Get(db, id, session)), cancellation);
        return TypedResults.Bytes(bundle, FhirBundle.MediaType);
    }

    internal static Task<Hl7State> StateAsync(Hl7Queue queue, CancellationToken cancellation) =>
        queue.StateAsync(cancellation);

    internal static async Task<NoContent> ResendAsync(Hl7Queue queue, string id, CancellationToken cancellation)
    {
        await queue.SendAgainAsync(id, cancellation);
        return TypedResults.NoContent();
    }
}
