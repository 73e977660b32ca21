using EdgeIdh.Gateway.Fleet;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace EdgeIdh.Gateway.Http;

internal static class FleetRoute
{
    public static void Map(IEndpointRouteBuilder routes) => routes.MapGet(Api.Root + "/fleet", Review)
        .WithSummary("What a technician should see to, at the gateway, at each chair and at each machine.");

    internal static FleetView Review(FleetReview fleet, string? unit) => fleet.Of(Api.Given(unit));
}
