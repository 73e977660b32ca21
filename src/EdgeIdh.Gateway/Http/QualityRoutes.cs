using EdgeIdh.Contracts;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Patients;
using EdgeIdh.Gateway.Store;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace EdgeIdh.Gateway.Http;

/// <summary>What each of the routes is asked.</summary>
/// <param name="From">The first day; by default, the first of the last day's month.</param>
/// <param name="To">The last day; by default, today.</param>
/// <param name="Source"><c>simulated</c> counts those sessions in place of the real ones.</param>
internal sealed record QualityQuery(string Unit, string? From, string? To, string? Source)
{
    /// <exception cref="BadInputException">A date or the source cannot be read.</exception>
    public Task<Quality> ReadAsync(Database database, TimeProvider time, CancellationToken cancellation)
    {
        string unit = Patient.CheckedUnit(Unit);
        DateTimeOffset now = time.GetUtcNow();
        DateOnly last = Days.ParseDate(To, "to") ?? Days.DateOf(now, time.LocalTimeZone);
        var days = Days.Between(Days.ParseDate(From, "from") ?? Days.FirstOfMonth(last), last);
        QualitySource source = Names.Find<QualitySource>(Api.Given(Source) ?? "real")
            ?? throw new BadInputException("\"source\" must be real or simulated.");

        return database.ReadAsync(
            db => new Quality(unit, days, source, new SessionRecords(db, time.LocalTimeZone, now).On(days, unit)),
            cancellation);
    }
}

/// <summary>A unit's quality figures, and the sessions behind them.</summary>
internal static class QualityRoutes
{
    private const string Path = Api.Unit + "/quality";
    private const string Csv = "text/csv; charset=utf-8";

    public static void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGet(Path, ReportAsync)
            .WithSummary("Quality figures between two dates, both included, in all and by month.");
        routes.MapGet(Path + ".csv", ReportCsvAsync).WithSummary("The same as CSV: a row a month, and then the whole.");
        routes.MapGet(Path + "/sessions", SessionsAsync).WithSummary("The sessions behind one of the figures.");
        routes.MapGet(Path + "/sessions.csv", SessionsCsvAsync).WithSummary("The same as CSV: a row a session.");
    }

    internal static async Task<QualityReport> ReportAsync(
        Database database, TimeProvider time, string unit, string? from, string? to, string? source,
        CancellationToken cancellation)
    {
        Quality quality = await new QualityQuery(unit, from, to, source).ReadAsync(database, time, cancellation);
        return quality.Report(time.LocalTimeZone);
    }

    internal static async Task<IResult> ReportCsvAsync(
        Database database, TimeProvider time, string unit, string? from, string? to, string? source,
        CancellationToken cancellation)
    {
        QualityReport report = await ReportAsync(database, time, unit, from, to, source, cancellation);
        string label = report.Source == QualitySource.Real ? "quality" : "simulated-quality";
        return TypedResults.Bytes(QualityCsv.Of(report), Csv, $"{label}-{unit}-{report.From:O}-{report.To:O}.csv");
    }

    internal static async Task<CountedPage<SessionRecord>> SessionsAsync(
        Database database, TimeProvider time, string unit, string? from, string? to, string? source, string? figure,
        string? after, int? limit, CancellationToken cancellation)
    {
        Quality quality = await new QualityQuery(unit, from, to, source).ReadAsync(database, time, cancellation);
        return CountedPage.Of(quality.Behind(Api.Given(figure) ?? "sessions"), after, limit);
    }

    internal static async Task<IResult> SessionsCsvAsync(
        Database database, TimeProvider time, string unit, string? from, string? to, string? source, string? figure,
        CancellationToken cancellation)
    {
        Quality quality = await new QualityQuery(unit, from, to, source).ReadAsync(database, time, cancellation);
        string name = Api.Given(figure) ?? "sessions";
        return TypedResults.Bytes(QualityCsv.Of(quality.Behind(name)), Csv, $"{name}-{unit}.csv");
    }
}
