using EdgeIdh.Gateway.Hospital;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;

namespace EdgeIdh.Gateway.Http;

/// <summary>What the hospital's systems get: a session's FHIR bundle on request, and HL7 v2 messages as things happen.</summary>
internal static class HospitalRoutes
{
    public static void Map(WebApplication app)
    {
        FhirRoute.Map(app);
        app.MapGet(Api.Root + "/hospital", (Hl7Queue queue, CancellationToken cancellation) => queue.StateAsync(cancellation))
            .WithSummary("The HL7 messages that wait for the hospital, and why.");
    }
}
