using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Site.Updates;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace EdgeIdh.Gateway.Http;

/// <summary>What chairs collect: renewed certificates and updates.</summary>
internal static class CheckInRoutes
{
    public static void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGet(Shelf.CheckInRoute, CheckIn).ForChairs().ExcludeFromDescription();
        routes.MapGet(Shelf.PackageRoute, Package).ForChairs().ExcludeFromDescription();
    }

    internal static IResult CheckIn(
        HttpContext context,
        GatewaySettings settings,
        Rollout rollout,
        string? architecture,
        string? release,
        bool? proven)
    {
        Version? running = Version.TryParse(release, out Version? parsed) ? parsed : null;
        var caller = new CallingChair(AccessGate.ChairOf(context), architecture, running, proven == true);
        return TypedResults.Text(ShelfOf(settings).CheckInJson(caller, rollout), "application/json");
    }

    internal static IResult Package(GatewaySettings settings, string? architecture)
    {
        string path = ShelfOf(settings).PackageFor(architecture) ?? throw new NotFoundException("package on offer");
        return TypedResults.Stream(File.OpenRead(path), "application/vnd.debian.binary-package");
    }

    private static Shelf ShelfOf(GatewaySettings settings) => new(settings.Credentials!.Folder);
}
