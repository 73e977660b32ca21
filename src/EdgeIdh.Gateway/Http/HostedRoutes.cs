using EdgeIdh.Contracts;
using EdgeIdh.Gateway.Access;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Hosting;
using EdgeIdh.Gateway.Live;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Routing;

namespace EdgeIdh.Gateway.Http;

/// <summary>Adds and removes the chairs that the gateway runs itself.</summary>
internal static class HostedRoutes
{
    public static void Map(IEndpointRouteBuilder routes)
    {
        routes.MapPut(Api.Chair + "/hosted", AddAsync)
            .For(UserRole.Admin)
            .WithSummary("Has the gateway run this chair itself, with no board, from now on.");
        routes.MapDelete(Api.Chair + "/hosted", RemoveAsync)
            .For(UserRole.Admin)
            .WithSummary("Stops and forgets a hosted chair that has no session. Its history stays.");
    }

    internal static async Task<NoContent> AddAsync(HostedChairs hosted, ChairRegistry chairs, string unit, string chair)
    {
        var id = new ChairId(unit, chair);
        if (hosted.Find(id) is not { IsHosted: true } && chairs.Find(id) is { IsOnline: true })
            throw new ConflictException("A board is running this chair. Switch it off first.");

        await hosted.AddAsync(id);
        return TypedResults.NoContent();
    }

    internal static async Task<NoContent> RemoveAsync(
        HttpContext context, HostedChairs hosted, ChairRegistry chairs, string unit, string chair)
    {
        var id = new ChairId(unit, chair);
        await hosted.RemoveAsync(id);
        if (chairs.Find(id) is { } stopped)
            chairs.Remove(stopped, Api.UserOf(context));
        return TypedResults.NoContent();
    }
}
