using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Store;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.Routing;

namespace EdgeIdh.Gateway.Http;

/// <summary>What the store holds.</summary>
internal static class HistoryRoutes
{
    public static void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGet(Api.Root + "/sessions", SessionsAsync)
            .WithSummary("Sessions, newest first, by when they started.");
        routes.MapGet(Api.Chair + "/sessions", SessionsOfChairAsync).WithSummary("A chair's sessions, newest first.");
        routes.MapGet(Api.Session, SessionAsync).WithSummary("One session.");
        routes.MapGet(Api.Session + "/features", FeaturesAsync).WithSummary("A session's features, by seq.");
        routes.MapGet(Api.Session + "/events", EventsAsync).WithSummary("A session's events, by seq.");
        routes.MapGet(Api.Root + "/alarms", AlarmsAsync)
            .WithSummary("The alarm log, newest first: each change, and who made it.");
        routes.MapGet(Api.Root + "/alarms/episodes", AlarmRowsAsync)
            .WithSummary("A row for each alarm, newest first: who answered it, how soon, and whom it was posted to.");
    }

    internal static Task<Page<SessionView>> SessionsAsync(
        History history,
        string? unit,
        string? chair,
        [FromQuery(Name = "patient_code")] string? patientCode,
        string? from,
        string? to,
        string? after,
        int? limit,
        CancellationToken cancellation)
    {
        Filter filter = FilterOf(unit, chair, session: null, from, to);
        return history.SessionsAsync(filter, Api.Given(patientCode), Api.Given(after), Api.Limit(limit), cancellation);
    }

    internal static Task<Page<SessionView>> SessionsOfChairAsync(
        History history, string unit, string chair, string? from, string? to, string? after, int? limit,
        CancellationToken cancellation) =>
        SessionsAsync(history, unit, chair, patientCode: null, from, to, after, limit, cancellation);

    internal static Task<SessionView> SessionAsync(
        History history, string unit, string chair, string session, CancellationToken cancellation) =>
        history.SessionAsync(new ChairId(unit, chair), session, cancellation);

    internal static Task<Page<RawJson>> FeaturesAsync(
        History history,
        string unit,
        string chair,
        string session,
        long? after,
        int? limit,
        CancellationToken cancellation) =>
        history.MessagesAsync(new(unit, chair), session, Topic.Features, after ?? 0, Api.Limit(limit), cancellation);

    internal static Task<Page<RawJson>> EventsAsync(
        History history,
        string unit,
        string chair,
        string session,
        long? after,
        int? limit,
        CancellationToken cancellation) =>
        history.MessagesAsync(new(unit, chair), session, Topic.Events, after ?? 0, Api.Limit(limit), cancellation);

    internal static Task<Page<AlarmEntry>> AlarmsAsync(
        History history,
        string? unit,
        string? chair,
        string? session,
        string? from,
        string? to,
        string? after,
        int? limit,
        CancellationToken cancellation) =>
        history.AlarmsAsync(FilterOf(unit, chair, session, from, to), Api.Given(after), Api.Limit(limit), cancellation);

    internal static Task<Page<AlarmRow>> AlarmRowsAsync(
        Database database,
        string? unit,
        string? chair,
        string? session,
        string? priority,
        string? from,
        string? to,
        string? after,
        int? limit,
        CancellationToken cancellation)
    {
        Filter filter = FilterOf(unit, chair, session, from, to);
        AlarmPriority? wanted = ParsePriority(priority);
        int count = Api.Limit(limit);
        return database.ReadAsync(db => new AlarmRows(db).Page(filter, wanted, Api.Given(after), count), cancellation);
    }

    private static AlarmPriority? ParsePriority(string? text)
    {
        if (Api.Given(text) is not { } given)
            return null;
        return Names.Find<AlarmPriority>(given)
            ?? throw new BadInputException($"\"priority\" must be one of: {Names.All<AlarmPriority>()}.");
    }

    private static Filter FilterOf(string? unit, string? chair, string? session, string? from, string? to) =>
        new(
            Api.Given(unit),
            Api.Given(chair),
            Api.Given(session),
            ParseTime(from, nameof(from)),
            ParseTime(to, nameof(to)));

    private static DateTimeOffset? ParseTime(string? text, string name)
    {
        if (Api.Given(text) is not { } given)
            return null;

        // The plus sign of an offset arrives from a query as a space.
        bool isIsoTime = given.Contains('T', StringComparison.Ordinal);
        return Wire.ParseTime(isIsoTime ? given.Replace(' ', '+') : given, name);
    }
}
