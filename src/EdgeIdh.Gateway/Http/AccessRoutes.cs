using EdgeIdh.Gateway.Access;
using EdgeIdh.Gateway.Fleet;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Gateway.Store;
using Microsoft.AspNetCore.Authentication.Cookies;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.DataProtection;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;

namespace EdgeIdh.Gateway.Http;

/// <summary>Who may use the gateway: people by password, programs by token, and chairs by certificate.</summary>
internal static class AccessRoutes
{
    // The longest that browsers keep a cookie. It is renewed as it is used, and SignIns decides whether it still
    // counts.
    private static readonly TimeSpan CookieLife = TimeSpan.FromDays(400);

    public static void AddServices(IServiceCollection services, GatewaySettings settings)
    {
        services.AddSingleton<SignInRoute>();
        services.AddSingleton<AccessGate>();

        // The keys are kept, so that a restart signs no wall screen out.
        var keys = new DirectoryInfo(Path.Combine(settings.DataPath, "cookie-keys"));
        services.AddDataProtection().SetApplicationName("EdgeIdh").PersistKeysToFileSystem(keys);
        services.AddAuthentication(CookieAuthenticationDefaults.AuthenticationScheme).AddCookie(options =>
        {
            options.Cookie.Name = "edgeidh";
            options.Cookie.SameSite = SameSiteMode.Strict;
            options.ExpireTimeSpan = CookieLife;
        });
    }

    public static void Map(WebApplication app)
    {
        app.UseAuthentication();
        app.Use(app.Services.GetRequiredService<AccessGate>().PassAsync);

        SignInRoute signIn = app.Services.GetRequiredService<SignInRoute>();
        IResult style = TypedResults.Text(SignInPage.Style, "text/css; charset=utf-8");
        app.MapGet(SignInPage.Route, signIn.ShowAsync).ForAnyone().ExcludeFromDescription();
        app.MapGet(SignInPage.StyleRoute, style.ExecuteAsync).ForAnyone().ExcludeFromDescription();
        app.MapPost(SignInPage.Route, signIn.SignInAsync).ForAnyone().ExcludeFromDescription();
        app.MapPost("/sign-out", signIn.SignOutAsync).ForWatchers().ExcludeFromDescription();

        app.MapGet(Api.Root + "/me", WhoIs)
            .ForWatchers()
            .WithSummary("Who is signed in and for how much longer, and any warning about the gateway itself.");
        app.MapGet(Api.Root + "/actions", ActionsAsync).For(UserRole.Admin).WithSummary("Who did what, newest first.");
    }

    internal static Me WhoIs(HttpContext context, FleetReview fleet) => Caller.Of(context)!.ToMe(fleet.Warnings());

    internal static Task<Page<ActionEntry>> ActionsAsync(
        ActionLog log, long? after, int? limit, CancellationToken cancellation) =>
        log.ReadAsync(after, Api.Limit(limit), cancellation);
}
