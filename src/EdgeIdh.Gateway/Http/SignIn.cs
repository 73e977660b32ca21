using System.Globalization;
using EdgeIdh.Gateway.Access;
using EdgeIdh.Gateway.Common;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Http;
using static Microsoft.AspNetCore.Http.StatusCodes;

namespace EdgeIdh.Gateway.Http;

/// <summary>Trades a password for a cookie.</summary>
internal sealed class SignIn(Accounts accounts, Guesses guesses, ActionLog log, RejectionLog rejections, TimeProvider time) : IDisposable
{
    /// <summary>The longest that browsers keep a cookie. A viewer's is renewed as it is used.</summary>
    public static readonly TimeSpan WallScreenFor = TimeSpan.FromDays(400);

    private const int LongestField = 4096;

    private static readonly TimeSpan Shift = TimeSpan.FromHours(12);

    // Hashing is slow on purpose, so it gets one core at most and leaves the rest to the alarms.
    private readonly SemaphoreSlim _hashing = new(1);

    public async Task TryAsync(HttpContext context)
    {
        (string typed, string password) = await ReadFormAsync(context.Request);
        (string name, System.Net.IPAddress? from) = (Account.Normal(typed), context.Connection.RemoteIpAddress);
        if (!guesses.TryBegin(from, name))
        {
            rejections.Refused("a sign-in", from, "it has sent too many wrong passwords");
            context.Response.Headers.RetryAfter = Guesses.RememberedFor.TotalSeconds.ToString(CultureInfo.InvariantCulture);
            await SignInPage.WriteAsync(context, Status429TooManyRequests, typed, $"Too many wrong passwords came from this computer. Wait {Guesses.RememberedFor.TotalMinutes} minutes, or use another.");
            return;
        }

        Account? user = accounts.User(name);
        if (!await IsPasswordOfAsync(user, password) || user is null)
        {
            // A name that is nobody's is not logged: it is often a password, typed in the wrong box.
            log.Add(context, user?.Name, "sign in", user is null ? "no such user" : "wrong password");
            await SignInPage.WriteAsync(context, Status401Unauthorized, typed, "The name or the password is wrong.");
            return;
        }

        guesses.Forgive(from, name);
        await context.SignInAsync(
            Gate.PrincipalOf(user),
            user.Role == UserRole.Viewer ? new AuthenticationProperties { IsPersistent = true } : new AuthenticationProperties { ExpiresUtc = time.GetUtcNow() + Shift, AllowRefresh = false });
        log.Add(context, user.Name, "sign in", ActionEntry.Done);
        (context.Response.StatusCode, context.Response.Headers.Location) = (Status303SeeOther, SignInPage.WithQuery("/", context));
    }

    public void Dispose() => _hashing.Dispose();

    private static async Task<(string User, string Password)> ReadFormAsync(HttpRequest request)
    {
        try
        {
            IFormCollection form = await request.ReadFormAsync(new() { ValueLengthLimit = LongestField, MultipartBodyLengthLimit = LongestField }, request.HttpContext.RequestAborted);
            return (form["user"].ToString(), form["password"].ToString());
        }
        catch (Exception error) when (error is InvalidOperationException or InvalidDataException or IOException)
        {
            throw new RefusedException(Status400BadRequest, "Send a form with the fields user and password.");
        }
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
