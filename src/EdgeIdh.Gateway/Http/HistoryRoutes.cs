using EdgeIdh.Contracts;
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
        routes.MapGet(Api.Root + "/sessions", SessionsAsync).WithSummary("Sessions, newest first, by when they started.");
        routes.MapGet(Api.Chair + "/sessions", (History history, string unit, string chair, string? from, string? to, string? after, int? limit, CancellationToken cancellation) =>
            SessionsAsync(history, unit, chair, null, from, to, after, limit, cancellation)).WithSummary("A chair's sessions, newest first.");
        routes.MapGet(Api.Session, SessionAsync).WithSummary("One session.");
        routes.MapGet(Api.Session + "/features", (History history, string unit, string chair, string session, long? after, int? limit, CancellationToken cancellation) =>
            MessagesAsync(history, new ChairId(unit, chair), session, Topic.Features, after, limit, cancellation)).WithSummary("A session's features, by seq.");
        routes.MapGet(Api.Session + "/events", (History history, string unit, string chair, string session, long? after, int? limit, CancellationToken cancellation) =>
            MessagesAsync(history, new ChairId(unit, chair), session, Topic.Events, after, limit, cancellation)).WithSummary("A session's events, by seq.");
        routes.MapGet(Api.Root + "/alarms", AlarmsAsync).WithSummary("The alarm log, newest first: each change, and who made it.");
    }

    internal static async Task<SessionView> SessionAsync(History history, string unit, string chair, string session, CancellationToken cancellation) =>
        await history.SessionAsync(new ChairId(unit, chair), session, cancellation) ?? throw new NotFoundException("such session");

    internal static Task<Page<SessionView>> SessionsAsync(
        History history, string? unit, string? chair, [FromQuery(Name = "patient_code")] string? patientCode, string? from, string? to, string? after, int? limit, CancellationToken cancellation) =>
        history.SessionsAsync(FilterOf(unit, chair, null, from, to), Api.Given(patientCode), Api.Given(after), Api.Limit(limit), cancellation);

    internal static Task<Page<AlarmEntry>> AlarmsAsync(
        History history, string? unit, string? chair, string? session, string? from, string? to, string? after, int? limit, CancellationToken cancellation) =>
        history.AlarmsAsync(FilterOf(unit, chair, session, from, to), Api.Given(after), Api.Limit(limit), cancellation);

    private static Filter FilterOf(string? unit, string? chair, string? session, string? from, string? to) =>
        new(Api.Given(unit), Api.Given(chair), Api.Given(session), Time(from, nameof(from)), Time(to, nameof(to)));

    // A plus sign in a query arrives as a space.
    private static DateTimeOffset? Time(string? text, string name) =>
        Api.Given(text) is { } given ? Wire.ParseTime(given.Contains('T', StringComparison.Ordinal) ? given.Replace(' ', '+') : given, name) : null;

    private static async Task<Page<RawJson>> MessagesAsync(History history, ChairId chair, string session, Topic topic, long? after, int? limit, CancellationToken cancellation) =>
        await history.MessagesAsync(chair, session, topic, after ?? 0, Api.Limit(limit), cancellation) ?? throw new NotFoundException("such session");
}
