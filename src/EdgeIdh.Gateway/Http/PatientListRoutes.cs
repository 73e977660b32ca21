using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Gateway.Access;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Patients;
using EdgeIdh.Gateway.Store;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace EdgeIdh.Gateway.Http;

/// <summary>A unit's patients: the list, each one's months, and their own settings.</summary>
internal static class PatientListRoutes
{
    public static void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGet(Api.Unit + "/patients", ListAsync)
            .WithSummary("The unit's patients with their recent falls, in the order of their codes or of their falls.");
        routes.MapGet(Api.Unit + "/patient/record", RecordAsync)
            .WithSummary("A patient's settings, and their sessions between two dates, each with its summary.");
        routes.MapPut(Api.Unit + "/patient/settings", RestateAsync)
            .For(UserRole.Nurse)
            .WithSummary("Restates a patient's own limit, access and target weight. One that is left out is cleared.")
            .Accepts<SettingsView>("application/json");
    }

    internal static Task<CountedPage<PatientView>> ListAsync(
        Database database, TimeProvider time, string unit, string? search, string? order, string? after, int? limit,
        CancellationToken cancellation)
    {
        if (Api.Given(order) is not (null or "code" or "falls"))
            throw new BadInputException("\"order\" must be code or falls.");
        return database.ReadAsync(Read, cancellation);

        CountedPage<PatientView> Read(Connection db)
        {
            var list = new PatientList(db, Patient.CheckedUnit(unit), time);
            List<KnownPatient> found = list.Find(search?.Trim() ?? "");
            if (order == "falls")
                return CountedPage.Of([.. MostFallsFirst(list.Describe(found))], after, limit);

            CountedPage<KnownPatient> page = CountedPage.Of(found, after, limit);
            return new CountedPage<PatientView>(list.Describe(page.Items), page.Next, page.Total);
        }
    }

    internal static Task<PatientRecord> RecordAsync(
        Database database, TimeProvider time, string unit, string? code, string? from, string? to,
        CancellationToken cancellation)
    {
        var patient = Patient.Parse(unit, code);
        DateOnly? first = Days.ParseDate(from, nameof(from));
        DateOnly? last = Days.ParseDate(to, nameof(to));
        return database.ReadAsync(
            db => new PatientList(db, patient.Unit, time).RecordOf(patient.Code, first, last), cancellation);
    }

    internal static async Task<SettingsView> RestateAsync(
        HttpContext context, Database database, OwnSettings own, string unit, string? code)
    {
        var patient = Patient.Parse(unit, code);
        PatientSettings settings = await ReadAsync(context);
        string by = Api.UserOf(context);
        await database.WriteAsync(db => own.Restate(db, patient, settings, by), context.RequestAborted);
        return SettingsView.Of(settings);
    }

    private static IEnumerable<PatientView> MostFallsFirst(List<PatientView> patients) =>
        patients.OrderByDescending(patient => patient.RecentFalls).ThenByDescending(patient => patient.Frequent);

    private static Task<PatientSettings> ReadAsync(HttpContext context) => Api.ReadBodyAsync(
        context, PatientSettings.Read, """The body is not valid JSON. Send one such as {"limit_mmhg": 95}.""");
}
