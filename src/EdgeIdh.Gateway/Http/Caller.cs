using EdgeIdh.Gateway.Access;
using Microsoft.AspNetCore.Http;

namespace EdgeIdh.Gateway.Http;

/// <param name="User">Null where nobody signs in.</param>
/// <param name="Warnings">What a technician should see to at the gateway.</param>
/// <param name="SignedInForS">What is left of the shift; null if there is no limit.</param>
internal sealed record Me(string? User, UserRole Role, IReadOnlyList<string> Warnings, double? SignedInForS);

/// <summary>The person or program behind a request.</summary>
/// <param name="SignIn">Null for a token, and where nobody signs in.</param>
/// <param name="ShiftLeft">Null if there is no limit.</param>
internal sealed record Caller(Account Account, SignIn? SignIn = null, TimeSpan? ShiftLeft = null)
{
    /// <summary>Null where nobody signs in.</summary>
    public string? Name => Account == Accounts.Anybody ? null : Account.Name;

    public bool IsAfterShift => ShiftLeft == TimeSpan.Zero;

    public UserRole Role => IsAfterShift ? UserRole.Viewer : Account.Role;

    /// <returns>Null for a stranger, whom only a route for anyone will meet.</returns>
    public static Caller? Of(HttpContext context) => context.Features.Get<Caller>();

    public Me ToMe(IReadOnlyList<string> warnings) =>
        new(Name, Role, warnings, ShiftLeft is { } left ? Math.Ceiling(left.TotalSeconds) : null);
}
