using EdgeIdh.Gateway.Access;
using Microsoft.AspNetCore.Builder;

namespace EdgeIdh.Gateway.Http;

/// <summary>
/// Whom a route answers. One that does not say answers a viewer's <c>GET</c>, and anything else for an admin.
/// </summary>
internal abstract record Audience
{
    public sealed record Anyone : Audience;

    /// <summary>They show a certificate, and have no account.</summary>
    public sealed record Chairs : Audience;

    /// <param name="AfterShift">Also a sign-in whose shift has ended.</param>
    public sealed record Users(UserRole Least, bool AfterShift = false) : Audience;
}

internal static class Audiences
{
    /// <summary>Opens a route to this role and those above it.</summary>
    public static T For<T>(this T route, UserRole least) where T : IEndpointConventionBuilder =>
        route.WithMetadata(new Audience.Users(least));

    /// <summary>For what keeps alarms on a screen: any user, even once their shift has ended.</summary>
    public static T ForWatchers<T>(this T route) where T : IEndpointConventionBuilder =>
        route.WithMetadata(new Audience.Users(UserRole.Viewer, AfterShift: true));

    public static T ForAnyone<T>(this T route) where T : IEndpointConventionBuilder =>
        route.WithMetadata(new Audience.Anyone());

    public static T ForChairs<T>(this T route) where T : IEndpointConventionBuilder =>
        route.WithMetadata(new Audience.Chairs());
}
