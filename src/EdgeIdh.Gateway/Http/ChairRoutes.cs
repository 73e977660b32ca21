using EdgeIdh.Contracts;
using EdgeIdh.Gateway.Access;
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
        routes.MapGet(Api.Root + "/units", Units).WithSummary("The units that this gateway serves.");
        routes.MapGet(Api.Root + "/chairs", List).WithSummary("Every chair's present state.");
        routes.MapGet(Api.Root + "/units/{unit}/chairs", (Chairs chairs, string unit, string? after, int? limit) => List(chairs, unit, after, limit))
            .WithSummary("The present state of a unit's chairs.");
        routes.MapGet(Api.Chair, (Chairs chairs, string unit, string chair) => Find(chairs, unit, chair).View()).WithSummary("A chair's present state.");
        routes.MapDelete(Api.Chair, Remove).For(UserRole.Technician).WithSummary("Forgets a chair that is offline. Its history stays.");
    }

    public static LiveChair Find(Chairs chairs, string unit, string chair) => chairs.Find(new ChairId(unit, chair)) ?? throw RefusedException.NotFound($"chair {unit}/{chair} on this gateway");

    internal static Page<UnitView> Units(Chairs chairs, string? after, int? limit) => PageOf(
        chairs.All.GroupBy(chair => chair.Id.Unit), unit => unit.Key, after, limit, unit =>
        {
            ChairView[] views = [.. unit.Select(chair => chair.View())];
            return new UnitView(unit.Key, views.Length, views.Count(view => view.Session is not null), views.Sum(view => view.Alarms.Count));
        });

    internal static Page<ChairView> List(Chairs chairs, string? unit, string? after, int? limit) =>
        PageOf(chairs.All.Where(chair => chair.Id.Unit == (Api.Given(unit) ?? chair.Id.Unit)), chair => chair.Id.ToString(), after, limit, chair => chair.View());

    internal static NoContent Remove(Chairs chairs, string unit, string chair)
    {
        LiveChair found = Find(chairs, unit, chair);
        if (found.IsOnline)
            throw new RefusedException(StatusCodes.Status409Conflict, "The chair is online. Switch it off first.");
        chairs.Remove(found);
        return TypedResults.NoContent();
    }

    private static Page<TView> PageOf<T, TView>(IEnumerable<T> all, Func<T, string> key, string? after, int? limit, Func<T, TView> view)
    {
        int count = Api.Limit(limit);
        T[] items = [.. all.Where(item => string.CompareOrdinal(key(item), after) > 0).OrderBy(key, StringComparer.Ordinal).Take(count + 1)];
        return new Page<TView>([.. items.Take(count).Select(view)], items.Length > count ? key(items[count - 1]) : null);
    }
}
