using System.Security.Claims;
using EdgeIdh.Contracts;
using EdgeIdh.Gateway.Access;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Site.Identities;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.AspNetCore.WebUtilities;
using static Microsoft.AspNetCore.Http.StatusCodes;

namespace EdgeIdh.Gateway.Http;

/// <summary>Stands before every route, known or not, and lets through only its <see cref="Audience"/>.</summary>
internal sealed class Gate(GatewaySettings settings, Accounts accounts, ActionLog log, RejectionLog rejections, TimeProvider time)
{
    private const string Bearer = "Bearer ", StampClaim = "stamp";

    public static ClaimsPrincipal PrincipalOf(Account account) =>
        new(new ClaimsIdentity([new Claim(ClaimTypes.Name, account.Name), new Claim(StampClaim, account.Stamp())], account.Kind.Name()));

    /// <summary>Who made a request that has passed.</summary>
    public static T Caller<T>(HttpContext context) where T : class => context.Features.Get<T>()!;

    public Task PassAsync(HttpContext context, RequestDelegate next)
    {
        // From here on a route sees a user only if the account still stands, whatever the cookie says.
        Account? account = Identify(context);
        context.User = account is null || account == Accounts.Anybody ? new ClaimsPrincipal(new ClaimsIdentity()) : PrincipalOf(account);
        Audience audience = context.GetEndpoint()?.Metadata.GetMetadata<Audience>() ?? new Audience.Users(OnlyReads(context) ? UserRole.Viewer : UserRole.Admin);
        return audience switch
        {
            Audience.Users users => account is null ? TurnAwayAsync(context) : PassUserAsync(context, next, account, users.Least),
            Audience.Chairs => PassChairAsync(context, next),
            _ => next(context),
        };
    }

    private static bool OnlyReads(HttpContext context) => HttpMethods.IsGet(context.Request.Method) || HttpMethods.IsHead(context.Request.Method);

    /// <summary>The route, with only those of its values that can name no patient.</summary>
    private static string Action(HttpContext context)
    {
        string route = (context.GetEndpoint() as RouteEndpoint)?.RoutePattern.RawText ?? "(no such route)";
        foreach (string name in (string[])["unit", "chair", "session"])
            route = route.Replace($"{{{name}}}", context.GetRouteValue(name) as string, StringComparison.Ordinal);
        return LogText.Printable($"{context.Request.Method} {route}");
    }

    private Account? Identify(HttpContext context)
    {
        if (accounts.NobodySignsIn)
            return Accounts.Anybody;
        if (context.Request.Headers.Authorization is [{ } header] && header.StartsWith(Bearer, StringComparison.OrdinalIgnoreCase))
            return accounts.WithToken(header[Bearer.Length..].Trim());
        return accounts.User(context.User.Identity?.Name) is { } user && context.User.HasClaim(StampClaim, user.Stamp()) ? user : null;
    }

    private Task TurnAwayAsync(HttpContext context)
    {
        if (OnlyReads(context) && (context.Request.Path == "/" || context.Request.Headers["Sec-Fetch-Mode"] == "navigate"))
        {
            context.Response.Redirect(context.Request.Path == "/" ? SignInPage.WithQuery(SignInPage.Route, context) : SignInPage.Route);
            return Task.CompletedTask;
        }

        rejections.Refused(OnlyReads(context) ? "a request" : "a change", context.Connection.RemoteIpAddress, context.Request.Headers.Authorization.Count > 0 ? "its token is not known" : "nobody is signed in");
        context.Response.Headers.WWWAuthenticate = "Bearer";
        throw new RefusedException(Status401Unauthorized, $"Sign in at {SignInPage.Route}, or send an API token from 'edgeidh users token'.");
    }

    private async Task PassUserAsync(HttpContext context, RequestDelegate next, Account account, UserRole least)
    {
        string? by = context.User.Identity?.Name;
        int status = Status500InternalServerError;
        try
        {
            if (account.Role < least)
                throw new RefusedException(Status403Forbidden, $"This needs the role {least.Name()}, and {account} is a {account.Role.Name()}.");

            context.Features.Set(account);
            await using CancellationTokenRegistration _ = accounts.Ended(account).Register(context.Abort);
            await next(context);
            status = context.Response.StatusCode;
        }
        catch (Exception error) when (Guards.StatusOf(error) is { } refusal)
        {
            status = refusal;
            throw;
        }
        catch (OperationCanceledException) when (context.RequestAborted.IsCancellationRequested)
        {
            // Whoever asked has gone, and a command may still reach its chair.
            status = Status499ClientClosedRequest;
        }
        finally
        {
            if (!OnlyReads(context) || status == Status403Forbidden)
                log.Add(context, by, Action(context), status < Status400BadRequest ? ActionEntry.Done : $"{status} {ReasonPhrases.GetReasonPhrase(status)}");
        }
    }

    private Task PassChairAsync(HttpContext context, RequestDelegate next)
    {
        string? refusal = settings.Credentials is null ? "the gateway belongs to no site" : settings.Credentials.RefusalOfClient(context.Connection.ClientCertificate, time.GetUtcNow());
        if (refusal is null && Identity.In(context.Connection.ClientCertificate!) is { Chair: not null } chair)
        {
            context.Features.Set(chair);
            return next(context);
        }

        rejections.Refused("a chair's check-in", context.Connection.RemoteIpAddress, refusal ??= "its certificate is not a chair's");
        throw new RefusedException(Status401Unauthorized, $"This is for chairs alone, and {refusal}.");
    }
}
