using System.Globalization;
using System.Net;
using EdgeIdh.Gateway.Access;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Fleet;
using EdgeIdh.Gateway.Store;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using static Microsoft.AspNetCore.Http.StatusCodes;

namespace EdgeIdh.Gateway.Http;

/// <summary>
/// Trades a password for a cookie. It answers a form with a page, and a script that asks for JSON with that.
/// </summary>
internal sealed class SignInRoute(
    FleetReview fleet,
    Accounts accounts,
    SignIns signIns,
    PasswordThrottle throttle,
    ActionLog log,
    RejectionLog rejections,
    TimeProvider time) : IDisposable
{
    private const int LongestField = 4096;
    private const string Action = "sign in";

    // Hashing is slow on purpose, so it gets one core at most and leaves the rest to the alarms.
    private readonly SemaphoreSlim _hashing = new(1);

    public Task ShowAsync(HttpContext context)
    {
        if (!accounts.NobodySignsIn)
            return SignInPage.WriteAsync(context, Status200OK);

        context.Response.Redirect(SignInPage.WithQuery("/", context));
        return Task.CompletedTask;
    }

    public async Task SignInAsync(HttpContext context)
    {
        (string typed, string password) = await ReadFormAsync(context);
        string name = Account.Normal(typed);
        IPAddress? from = context.Connection.RemoteIpAddress;
        if (!throttle.TryBegin(from, name))
        {
            TimeSpan wait = PasswordThrottle.RememberedFor;
            rejections.Refused("a sign-in", from, "it has sent too many wrong passwords");
            context.Response.Headers.RetryAfter = wait.TotalSeconds.ToString(CultureInfo.InvariantCulture);
            string fault =
                $"Too many wrong passwords came from this computer. Wait {wait.TotalMinutes} minutes, or use another.";
            await RefuseAsync(context, Status429TooManyRequests, typed, fault);
            return;
        }

        Account? user = accounts.User(name);
        if (!await IsPasswordOfAsync(user, password) || user is null)
        {
            // A name that is nobody's is not logged: it is often a password, typed in the wrong box.
            log.Add(context, user?.Name, Action, user is null ? "no such user" : "wrong password");
            await RefuseAsync(context, Status401Unauthorized, typed, "The name or the password is wrong.");
            return;
        }

        throttle.Forgive(from, name);
        log.Add(context, user.Name, Action, ActionEntry.Done);
        await AdmitAsync(context, user);
    }

    public Task SignOutAsync(HttpContext context)
    {
        EndPresentSignIn(context);
        return context.SignOutAsync();
    }

    public void Dispose() => _hashing.Dispose();

    private static bool WantsJson(HttpContext context) =>
        context.Request.GetTypedHeaders().Accept is [{ MediaType.Value: "application/json" }];

    private static Task RefuseAsync(HttpContext context, int status, string typedName, string fault) =>
        WantsJson(context)
            ? throw new RefusedException(status, fault)
            : SignInPage.WriteAsync(context, status, typedName, fault);

    private static async Task<(string User, string Password)> ReadFormAsync(HttpContext context)
    {
        try
        {
            var limits = new FormOptions { ValueLengthLimit = LongestField, MultipartBodyLengthLimit = LongestField };
            IFormCollection form = await context.Request.ReadFormAsync(limits, context.RequestAborted);
            return (form["user"].ToString(), form["password"].ToString());
        }
        catch (Exception error) when (error is InvalidOperationException or InvalidDataException or IOException)
        {
            throw new RefusedException(Status400BadRequest, "Send a form with the fields user and password.");
        }
    }

    private async Task AdmitAsync(HttpContext context, Account user)
    {
        // The browser is about to lose its old cookie, and with it any way to sign that one out.
        EndPresentSignIn(context);
        SignIn signIn = signIns.Begin(user);
        var cookie = new AuthenticationProperties { IsPersistent = signIn.Saved.ShiftEnds is null };
        await context.SignInAsync(AccessGate.PrincipalOf(signIn), cookie);
        if (WantsJson(context))
        {
            Me me = new Caller(user, signIn, signIn.ShiftLeft(time.GetUtcNow())).ToMe(fleet.Warnings());
            await TypedResults.Ok(me).ExecuteAsync(context);
            return;
        }

        context.Response.StatusCode = Status303SeeOther;
        context.Response.Headers.Location = SignInPage.WithQuery("/", context);
    }

    private void EndPresentSignIn(HttpContext context)
    {
        if (Caller.Of(context)?.SignIn is { } signIn)
            signIns.End(signIn);
    }

    private async Task<bool> IsPasswordOfAsync(Account? user, string password)
    {
        await _hashing.WaitAsync();
        try
        {
            return Secrets.IsPasswordOf(user, password);
        }
        finally
        {
            _hashing.Release();
        }
    }
}
