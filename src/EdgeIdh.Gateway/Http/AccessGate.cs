using System.Security.Claims;
using System.Security.Cryptography.X509Certificates;
using EdgeIdh.Contracts;
using EdgeIdh.Gateway.Access;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Gateway.Store;
using EdgeIdh.Site.Identities;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.AspNetCore.WebUtilities;
using static Microsoft.AspNetCore.Http.StatusCodes;

namespace EdgeIdh.Gateway.Http;

/// <summary>Stands before every route, known or not, and lets through only its <see cref="Audience"/>.</summary>
internal sealed class AccessGate(
    GatewaySettings settings,
    Accounts accounts,
    SignIns signIns,
    ActionLog log,
    RejectionLog rejections,
    TimeProvider time)
{
    private const string Bearer = "Bearer ";
    private const string SignInClaim = "sign_in";

    /// <summary>What a cookie holds.</summary>
    public static ClaimsPrincipal PrincipalOf(SignIn signIn) =>
        new(new ClaimsIdentity([new Claim(SignInClaim, signIn.Saved.Id)], "password"));

    /// <summary>The chair behind a request that has passed.</summary>
    public static ChairId ChairOf(HttpContext context) => context.Features.Get<ChairId>()!;

    public Task PassAsync(HttpContext context, RequestDelegate next)
    {
        // From here on a route sees a user only if the sign-in still stands, whatever the cookie says.
        Caller? caller = Identify(context);
        context.Features.Set(caller);
        context.User = new ClaimsPrincipal(IdentityOf(caller));

        Audience audience = context.GetEndpoint()?.Metadata.GetMetadata<Audience>()
            ?? new Audience.Users(OnlyReads(context) ? UserRole.Viewer : UserRole.Admin);
        if (audience is Audience.Chairs)
            return PassChairAsync(context, next);
        if (audience is not Audience.Users users)
            return next(context);
        if (caller is null || (caller.IsAfterShift && !users.AfterShift))
            return TurnAwayAsync(context, caller);
        return PassUserAsync(context, next, caller, users.Least);
    }

    private static ClaimsIdentity IdentityOf(Caller? caller) =>
        caller?.Name is { } name ? new([new Claim(ClaimTypes.Name, name)], "account") : new();

    private static bool OnlyReads(HttpContext context) =>
        HttpMethods.IsGet(context.Request.Method) || HttpMethods.IsHead(context.Request.Method);

    /// <summary>The route, with only those of its values that can name no patient.</summary>
    private static string ActionOf(HttpContext context)
    {
        string route = (context.GetEndpoint() as RouteEndpoint)?.RoutePattern.RawText ?? "(no such route)";
        foreach (string name in (string[])["unit", "chair", "session", "id"])
            route = route.Replace($"{{{name}}}", context.GetRouteValue(name) as string, StringComparison.Ordinal);
        return LogText.Printable($"{context.Request.Method} {route}");
    }

    private static string OutcomeOf(int status) =>
        status < Status400BadRequest ? ActionEntry.Done : $"{status} {ReasonPhrases.GetReasonPhrase(status)}";

    private Caller? Identify(HttpContext context)
    {
        if (accounts.NobodySignsIn)
            return new Caller(Accounts.Anybody);

        string header = context.Request.Headers.Authorization.ToString();
        if (header.StartsWith(Bearer, StringComparison.OrdinalIgnoreCase))
            return accounts.WithToken(header[Bearer.Length..].Trim()) is { } token ? new Caller(token) : null;
        if (signIns.Find(context.User.FindFirstValue(SignInClaim)) is (SignIn signIn, Account user))
            return new Caller(user, signIn, signIn.ShiftLeft(time.GetUtcNow()));
        return null;
    }

    /// <param name="afterShift">Null for a stranger.</param>
    private Task TurnAwayAsync(HttpContext context, Caller? afterShift)
    {
        HttpRequest request = context.Request;
        bool isStation = request.Path == "/";
        if (OnlyReads(context) && (isStation || request.Headers["Sec-Fetch-Mode"] == "navigate"))
        {
            context.Response.Redirect(isStation ? SignInPage.WithQuery(SignInPage.Route, context) : SignInPage.Route);
            return Task.CompletedTask;
        }

        context.Response.Headers.WWWAuthenticate = "Bearer";
        if (afterShift is not null)
        {
            throw new RefusedException(
                Status401Unauthorized, $"Your {SignIn.Shift.TotalHours} hours are over. Sign in again.");
        }

        string why = request.Headers.Authorization.Count > 0 ? "its token is not known" : "nobody is signed in";
        rejections.Refused(OnlyReads(context) ? "a request" : "a change", context.Connection.RemoteIpAddress, why);
        throw new RefusedException(
            Status401Unauthorized, $"Sign in at {SignInPage.Route}, or send an API token from 'edgeidh users token'.");
    }

    private async Task PassUserAsync(HttpContext context, RequestDelegate next, Caller caller, UserRole least)
    {
        int status = Status500InternalServerError;
        try
        {
            if (caller.Role < least)
            {
                throw new RefusedException(
                    Status403Forbidden,
                    $"This needs the role {least.Name()}, and {caller.Name} is a {caller.Role.Name()}.");
            }

            await ServeUntilEndedAsync(context, next, caller);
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
                log.Add(context, caller.Name, ActionOf(context), OutcomeOf(status));
        }
    }

    /// <summary>
    /// Signing out cuts off what is being read, such as a live stream. A command under way gets its answer.
    /// </summary>
    private async Task ServeUntilEndedAsync(HttpContext context, RequestDelegate next, Caller caller)
    {
        CancellationToken signedOut = OnlyReads(context) ? caller.SignIn?.Ended ?? default : default;
        await using CancellationTokenRegistration onSignOut = signedOut.Register(context.Abort);
        await using CancellationTokenRegistration onChange = accounts.Ended(caller.Account).Register(context.Abort);
        caller.SignIn?.RequestBegan();
        try
        {
            await next(context);
        }
        finally
        {
            caller.SignIn?.RequestEnded();
        }
    }

    private Task PassChairAsync(HttpContext context, RequestDelegate next)
    {
        X509Certificate2? certificate = context.Connection.ClientCertificate;
        string? refusal = settings.Credentials is null
            ? "the gateway belongs to no site"
            : settings.Credentials.RefusalOfClient(certificate, time.GetUtcNow());
        if (refusal is null && Identity.In(certificate!) is { Chair: { } chair })
        {
            context.Features.Set(chair);
            return next(context);
        }

        refusal ??= "its certificate is not a chair's";
        rejections.Refused("a chair's check-in", context.Connection.RemoteIpAddress, refusal);
        throw new RefusedException(Status401Unauthorized, $"This is for chairs alone, and {refusal}.");
    }
}
