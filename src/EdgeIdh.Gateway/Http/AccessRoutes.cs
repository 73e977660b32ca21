using EdgeIdh.Gateway.Access;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Gateway.Store;
using EdgeIdh.Site.Identities;
using EdgeIdh.Site.Updates;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authentication.Cookies;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.DataProtection;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;

namespace EdgeIdh.Gateway.Http;

/// <param name="User">Null where nobody signs in.</param>
/// <param name="Warnings">What a technician should see to at the gateway.</param>
internal sealed record Me(string? User, UserRole Role, IReadOnlyList<string> Warnings);

/// <summary>Who may use the gateway: people by password, programs by token, and chairs by certificate.</summary>
internal static class AccessRoutes
{
    public static void AddServices(IServiceCollection services, GatewaySettings settings)
    {
        services.AddSingleton<SignIn>().AddSingleton<Gate>();
        services.AddSingleton(new Rollout(settings.DataPath));

        // The keys are kept, so that a restart signs no wall screen out.
        services.AddDataProtection().SetApplicationName("EdgeIdh").PersistKeysToFileSystem(new DirectoryInfo(Path.Combine(settings.DataPath, "cookie-keys")));
        services.AddAuthentication(CookieAuthenticationDefaults.AuthenticationScheme).AddCookie(options =>
            (options.Cookie.Name, options.Cookie.SameSite, options.ExpireTimeSpan) = ("edgeidh", SameSiteMode.Strict, SignIn.WallScreenFor));
    }

    public static void Map(WebApplication app)
    {
        app.UseAuthentication();
        app.Use(app.Services.GetRequiredService<Gate>().PassAsync);

        app.MapGet(SignInPage.Route, ShowSignInAsync).ForAnyone().ExcludeFromDescription();
        app.MapGet(SignInPage.StyleRoute, () => TypedResults.Text(SignInPage.Style, "text/css; charset=utf-8")).ForAnyone().ExcludeFromDescription();
        app.MapPost(SignInPage.Route, app.Services.GetRequiredService<SignIn>().TryAsync).ForAnyone().ExcludeFromDescription();
        app.MapPost("/sign-out", context => context.SignOutAsync()).For(UserRole.Viewer).ExcludeFromDescription();

        app.MapGet(Api.Root + "/me", WhoIs).WithSummary("Who is signed in, and any warning about the gateway itself.");
        app.MapGet(Api.Root + "/actions", ActionsAsync).For(UserRole.Admin).WithSummary("Who did what, newest first.");

        app.MapGet(Shelf.CheckInRoute, CheckIn).ForChairs().ExcludeFromDescription();
        app.MapGet(Shelf.PackageRoute, Package).ForChairs().ExcludeFromDescription();
    }

    internal static Task ShowSignInAsync(HttpContext context, Accounts accounts) =>
        accounts.NobodySignsIn ? TypedResults.Redirect(SignInPage.WithQuery("/", context)).ExecuteAsync(context) : SignInPage.WriteAsync(context, StatusCodes.Status200OK);

    internal static Me WhoIs(HttpContext context, GatewaySettings settings, TimeProvider time) =>
        new(context.User.Identity?.Name, Gate.Caller<Account>(context).Role, settings.Credentials?.ExpiryWarning(time.GetUtcNow()) is { } warning ? [warning] : []);

    internal static Task<Page<ActionEntry>> ActionsAsync(ActionLog log, long? after, int? limit, CancellationToken cancellation) => log.ReadAsync(after, Api.Limit(limit), cancellation);

    internal static IResult CheckIn(
        HttpContext context, GatewaySettings settings, Rollout rollout, string? architecture, string? release, bool? proven)
    {
        Version? running = Version.TryParse(release, out Version? parsed) ? parsed : null;
        var caller = new CallingChair(Gate.Caller<Identity>(context).Chair!, architecture, running, proven == true);
        return TypedResults.Text(new Shelf(settings.Credentials!.Folder).CheckInJson(caller, rollout), "application/json");
    }

    internal static IResult Package(GatewaySettings settings, string? architecture) => TypedResults.Stream(
        File.OpenRead(new Shelf(settings.Credentials!.Folder).PackageFor(architecture) ?? throw new NotFoundException("package on offer")), "application/vnd.debian.binary-package");
}
