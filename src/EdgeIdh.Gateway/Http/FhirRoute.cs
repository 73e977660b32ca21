using EdgeIdh.Contracts;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Store;
using EdgeIdh.Reports.Clinical;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace EdgeIdh.Gateway.Http;

/// <summary>A stored session as the FHIR bundle that <c>export</c> would write.</summary>
internal static class FhirRoute
{
    public static void Map(IEndpointRouteBuilder routes) => routes.MapGet(Api.Session + "/fhir", GetAsync)
        .WithSummary("A session so far, as a FHIR R4 bundle.").Produces<RawJson>(contentType: FhirBundle.MediaType);

    internal static async Task<IResult> GetAsync(Database database, string unit, string chair, string session, CancellationToken cancellation)
    {
        var id = new ChairId(unit, chair);
        byte[] bundle = await database.ReadAsync(db => Bundle(db, id, session), cancellation) ?? throw new NotFoundException("such session");
        return TypedResults.Bytes(bundle, FhirBundle.MediaType);
    }

    private static byte[]? Bundle(Connection db, ChairId chair, string session)
    {
        if (db.Query(
            $"select id, started_ms, patient_code, source_kind from sessions where unit = {chair.Unit} and chair = {chair.Chair} and session = {session}",
            row => (Id: row.Whole(0)!.Value, Started: row.Time(1)!.Value, PatientCode: row.Text(2), SourceKind: row.Text(3))) is not [var stored])
        {
            return null;
        }

        var record = new ClinicalRecord(ClinicalRecord.KeyOf(chair.Unit, chair.Chair, session)) { Unit = chair.Unit, Chair = chair.Chair, IsSimulated = !SourceKinds.IsReal(stored.SourceKind) };
        foreach (Topic topic in (Topic[])[Topic.Events, Topic.Features])
        {
            foreach (Members members in History.Messages(db, stored.Id, topic).Select(message => Members.Of(message.Payload.Parse())))
                record.Add(topic == Topic.Features ? ClinicalRecord.Features : members.Text("type"), members);
        }

        // The store's word outranks the events'.
        record.PatientCode = stored.PatientCode;
        using var bundle = new MemoryStream();
        FhirBundle.Write(bundle, record, stored.Started);
        return bundle.ToArray();
    }
}
