using System.Buffers;
using System.Text.Json;
using System.Text.Json.Serialization;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Gateway.Access;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Patients;
using EdgeIdh.Gateway.Store;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;

namespace EdgeIdh.Gateway.Http;

/// <param name="PatientCode">Null if it is not known whose the session was.</param>
internal sealed record Correction(string? PatientCode);

/// <summary>Patients' histories: how they reach a chair, and how they are seen, corrected and erased.</summary>
internal static class PatientRoutes
{
    // A code may hold any character, and a slash does not survive in a path.
    private const string OfUnit = Api.Root + "/units/{unit}/patient", OfSession = Api.Session + "/patient";

    public static void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGet(OfUnit, SessionsAsync).WithSummary("A patient's sessions of the last 60 days, oldest first, each with its lowest and highest cuff reading.");
        routes.MapDelete(OfUnit, EraseAsync).For(UserRole.Admin).WithSummary("Erases a patient from the store, and lists the chairs' recordings, which it cannot reach.");
        routes.MapGet(OfSession, CodesAsync).WithSummary("Each code that a session was given, oldest first, and by whom.");
        routes.MapPut(OfSession, CorrectAsync).For(UserRole.Nurse).WithSummary("Moves a session that is over to another patient's history, or to nobody's.")
            .Accepts<Correction>("application/json");
    }

    internal static async Task<Page<SessionSummary>> SessionsAsync(PatientRecords records, string unit, string? code, CancellationToken cancellation) =>
        new(await records.SessionsAsync(Patient.Parse(unit, code), cancellation), null);

    internal static async Task<Erased> EraseAsync(HttpContext context, PatientRecords records, string unit, string? code)
    {
        try
        {
            Erased erased = await records.EraseAsync(Patient.Parse(unit, code), UserOf(context), context.RequestAborted);
            return erased.FoundAnything ? erased : throw new NotFoundException($"patient with that code in {unit}");
        }
        catch (ConflictException error)
        {
            throw new RefusedException(StatusCodes.Status409Conflict, error.Message);
        }
    }

    internal static Task<Page<CodeGiven>> CodesAsync(Database database, string unit, string chair, string session, CancellationToken cancellation) =>
        database.ReadAsync(db => new Page<CodeGiven>(SessionPatients.Of(db, new ChairId(unit, chair), session), null), cancellation);

    internal static async Task<SessionView> CorrectAsync(HttpContext context, Database database, History history, SessionPatients patients, string unit, string chair, string session)
    {
        string? code = await ReadCodeAsync(context);
        await database.WriteAsync(db => patients.Correct(db, new ChairId(unit, chair), session, code, UserOf(context)), context.RequestAborted);
        return await HistoryRoutes.SessionAsync(history, unit, chair, session, context.RequestAborted);
    }

    private static string UserOf(HttpContext context) => context.User.Identity?.Name ?? "anonymous";

    // A mistyped member must not pass for "nobody's".
    private static async Task<string?> ReadCodeAsync(HttpContext context)
    {
        const string Remedy = "Send {\"patient_code\": \"CODE\"}, or null for none.";
        using var body = new MemoryStream();
        await context.Request.Body.CopyToAsync(body, context.RequestAborted);
        try
        {
            using JsonDocument json = Wire.Parse(new ReadOnlySequence<byte>(body.ToArray()));
            return json.RootElement.ValueKind == JsonValueKind.Object && json.RootElement.TryGetProperty("patient_code", out _)
                ? Api.Given(new JsonMembers(json.RootElement).Text("patient_code", PatientCommand.LongestCode)?.Trim())
                : throw new BadInputException($"\"patient_code\" is missing. {Remedy}");
        }
        catch (JsonException error)
        {
            throw new BadInputException($"The body is not valid JSON. {Remedy}", error);
        }
    }
}
