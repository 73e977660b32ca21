using EdgeIdh.Contracts;
using EdgeIdh.Gateway.Access;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Live;
using EdgeIdh.Gateway.Store;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Routing;

namespace EdgeIdh.Gateway.Http;

/// <param name="Alarms">How many are active in the unit.</param>
internal sealed record UnitView(string Unit, int Chairs, int InSession, int Alarms);

/// <summary>The present state of units and chairs. None of it needs the store.</summary>
internal static class ChairRoutes
{
    public static void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGet(Api.Root + "/units", Units).ForWatchers().WithSummary("The units that this gateway serves.");
        routes.MapGet(Api.Root + "/chairs", AllChairs).ForWatchers().WithSummary("Every chair's present state.");
        routes.MapGet(Api.Unit + "/chairs", ChairsOfUnit).ForWatchers().WithSummary("The present state of a unit's chairs.");
        routes.MapGet(Api.Chair, OneChair).ForWatchers().WithSummary("A chair's present state.");
        routes.MapDelete(Api.Chair, Remove)
            .For(UserRole.Technician)
            .WithSummary("Forgets a chair that is offline, and ends any session that it had. Its history stays.");
    }

    public static LiveChair Find(ChairRegistry chairs, string unit, string chair) =>
        chairs.Find(new ChairId(unit, chair)) ?? throw new NotFoundException($"chair {unit}/{chair} on this gateway");

    internal static Page<UnitView> Units(ChairRegistry chairs, string? after, int? limit) =>
        PageOf(chairs.All.GroupBy(chair => chair.Id.Unit), unit => unit.Key, after, limit, ViewOf);

    internal static Page<ChairView> AllChairs(ChairRegistry chairs, string? unit, string? after, int? limit)
    {
        IEnumerable<LiveChair> wanted = chairs.All.Where(chair => Api.Given(unit) is null || chair.Id.Unit == unit);
        return PageOf(wanted, chair => chair.Id.ToString(), after, limit, chair => chair.View());
    }

    internal static Page<ChairView> ChairsOfUnit(ChairRegistry chairs, string unit, string? after, int? limit) =>
        AllChairs(chairs, unit, after, limit);

    internal static ChairView OneChair(ChairRegistry chairs, string unit, string chair) =>
        Find(chairs, unit, chair).View();

    internal static NoContent Remove(HttpContext context, ChairRegistry chairs, string unit, string chair)
    {
        LiveChair found = Find(chairs, unit, chair);
        if (found.IsOnline)
            throw new ConflictException("The chair is online. Switch it off first.");
        chairs.Remove(found, Api.UserOf(context));
        return TypedResults.NoContent();
    }

    private static UnitView ViewOf(IGrouping<string, LiveChair> unit)
    {
        ChairView[] views = [.. unit.SelectMany(chair => chair.View().WithOthers())];
        int inSession = views.Count(view => view.Session is not null);
        return new UnitView(unit.Key, views.Length, inSession, views.Sum(view => view.Alarms.Count));
    }

    private static Page<TView> PageOf<T, TView>(
        IEnumerable<T> all, Func<T, string> key, string? after, int? limit, Func<T, TView> view)
    {
        int count = Api.Limit(limit);
        IEnumerable<T> later = all.Where(item => string.CompareOrdinal(key(item), after) > 0);
        T[] items = [.. later.OrderBy(key, StringComparer.Ordinal).Take(count + 1)];
        string? next = items.Length > count ? key(items[count - 1]) : null;
        return new Page<TView>([.. items.Take(count).Select(view)], next);
    }
}
