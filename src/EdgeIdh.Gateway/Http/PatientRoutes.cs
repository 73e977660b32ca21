using System.Text.Json;
using System.Text.Json.Serialization;
using EdgeIdh.Contracts;
using EdgeIdh.Gateway.Access;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Live;
using EdgeIdh.Gateway.Patients;
using EdgeIdh.Gateway.Store;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace EdgeIdh.Gateway.Http;

/// <param name="PatientCode">
/// Null if it is not known whose the session was. A mistyped member must not pass for that.
/// </param>
internal sealed record Correction([property: JsonRequired] string? PatientCode);

/// <summary>Patients' histories: how they are seen, corrected and erased.</summary>
internal static class PatientRoutes
{
    // The code is a query, since it may hold any character and a slash does not survive in a path.
    private const string OfUnit = Api.Unit + "/patient";
    private const string OfSession = Api.Session + "/patient";

    public static void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGet(OfUnit, SessionsAsync)
            .WithSummary(
                "A patient's sessions of the last 60 days, oldest first, "
                + "each with its lowest and highest cuff reading.");
        routes.MapGet(OfUnit + "/alike", AlikeAsync)
            .WithSummary("The unit's known codes that differ from this one at most in case, spaces and punctuation.");
        routes.MapDelete(OfUnit, EraseAsync)
            .For(UserRole.Admin)
            .WithSummary("Erases a patient and their recordings, and lists those that chairs are yet to delete.");
        routes.MapGet(OfSession, CodesAsync)
            .WithSummary("Each code that a session was given, oldest first, and by whom.");
        routes.MapPut(OfSession, CorrectAsync)
            .For(UserRole.Nurse)
            .WithSummary(
                "Moves a session that is over, or whose chair is offline, to another patient's history or to nobody's.")
            .Accepts<Correction>("application/json");
    }

    internal static async Task<Page<RecentSession>> SessionsAsync(
        PatientRecords records, string unit, string? code, CancellationToken cancellation) =>
        new(await records.SessionsAsync(Patient.Parse(unit, code), cancellation), Next: null);

    internal static Task<Page<string>> AlikeAsync(
        Database database, string unit, string? code, CancellationToken cancellation)
    {
        var patient = Patient.Parse(unit, code);
        return database.ReadAsync(db => new Page<string>(AlikeCodes.Of(db, patient), Next: null), cancellation);
    }

    internal static async Task<Erased> EraseAsync(
        HttpContext context, PatientRecords records, string unit, string? code)
    {
        Erased erased =
            await records.EraseAsync(Patient.Parse(unit, code), Api.UserOf(context), context.RequestAborted);
        return erased.FoundAnything ? erased : throw new NotFoundException($"patient with that code in {unit}");
    }

    internal static Task<Page<CodeGiven>> CodesAsync(
        Database database, string unit, string chair, string session, CancellationToken cancellation)
    {
        var id = new ChairId(unit, chair);
        return database.ReadAsync(
            db => new Page<CodeGiven>(SessionPatients.Of(db, id, session), Next: null), cancellation);
    }

    internal static async Task<SessionView> CorrectAsync(
        HttpContext context, Database database, History history, SessionPatients patients, ChairRegistry chairs,
        string unit, string chair, string session)
    {
        var id = new ChairId(unit, chair);
        string? code = await ReadCodeAsync(context);
        string by = Api.UserOf(context);
        await database.WriteAsync(db => patients.Correct(db, id, session, code, by), context.RequestAborted);
        chairs.Find(id)?.PatientCorrected(session, code, by);
        return await history.SessionAsync(id, session, context.RequestAborted);
    }

    private static Task<string?> ReadCodeAsync(HttpContext context) => Api.ReadBodyAsync(
        context, CodeIn, """The body gives no code. Send {"patient_code": "CODE"}, or null for none.""");

    private static string? CodeIn(JsonElement body)
    {
        Correction correction = body.Deserialize(ApiJson.Styled.Correction) ?? throw new JsonException();
        return Patient.CheckedCode(correction.PatientCode);
    }
}
