using EdgeIdh.Contracts;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Store;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using static Microsoft.AspNetCore.Http.StatusCodes;

namespace EdgeIdh.Gateway.Http;

/// <summary>A request that is answered with an error status and one sentence.</summary>
internal sealed class RefusedException(int status, string message) : Exception(message)
{
    public int Status => status;
}

internal sealed record Problem(string Error);

/// <summary>
/// Stands before every route: no other site's page may use the gateway, and every error is one sentence.
/// </summary>
internal static class Guards
{
    private const string Policy =
        "default-src 'self'; img-src 'self' data:; object-src 'none'; base-uri 'none'; form-action 'self'; "
        + "frame-ancestors 'none'";

    private const string StoreDown = "The store is down, so history cannot be used for now. Live alarms go on.";

    public static void UseGuards(this WebApplication app) => app.Use(GuardAsync);

    /// <returns>The status that an exception is answered with; null for one that is a fault.</returns>
    public static int? StatusOf(Exception error) => error switch
    {
        RefusedException refused => refused.Status,
        BadHttpRequestException bad => bad.StatusCode,
        BadInputException => Status400BadRequest,
        NotFoundException => Status404NotFound,
        ConflictException => Status409Conflict,
        StoreDownException => Status503ServiceUnavailable,
        _ => null,
    };

    private static async Task GuardAsync(HttpContext context, RequestDelegate next)
    {
        HttpResponse response = context.Response;
        response.Headers.ContentSecurityPolicy = Policy;
        response.Headers.XContentTypeOptions = "nosniff";
        response.Headers.CacheControl = "no-store";
        response.Headers["Referrer-Policy"] = "same-origin";
        try
        {
            RefuseForeign(context);
            await next(context);
            if (response is { HasStarted: false, StatusCode: Status404NotFound or Status405MethodNotAllowed })
            {
                throw new RefusedException(
                    response.StatusCode,
                    $"There is no such route, or none for {context.Request.Method}. "
                    + $"They are listed in {Api.Root}/openapi.json.");
            }
        }
        catch (Exception error) when (!response.HasStarted && StatusOf(error) is { } status)
        {
            response.StatusCode = status;
            var problem = new Problem(error is StoreDownException ? StoreDown : error.Message);
            await response.WriteAsJsonAsync(problem, ApiJson.Styled.Problem);
        }
    }

    private static void RefuseForeign(HttpContext context)
    {
        // A page elsewhere can point a name of its own at this address, which shows in Host unless TLS has stopped it.
        HttpRequest request = context.Request;
        if (!Uri.TryCreate($"{request.Scheme}://{request.Host.Value}", UriKind.Absolute, out Uri? own)
            || !(request.IsHttps || own.IsLoopback))
        {
            throw new RefusedException(Status400BadRequest, "The gateway does not answer to that host name.");
        }

        if (!IsFromAnotherSite(request, own))
            return;

        RejectionLog rejections = context.RequestServices.GetRequiredService<RejectionLog>();
        rejections.Refused("a request", context.Connection.RemoteIpAddress, "another site's page sent it");
        throw new RefusedException(Status403Forbidden, "The gateway does not answer another site's pages.");
    }

    private static bool IsFromAnotherSite(HttpRequest request, Uri own)
    {
        if (request.Headers.Origin is { Count: > 0 } origin)
            return !Uri.TryCreate(origin, UriKind.Absolute, out Uri? sender) || sender != own;
        return !HttpMethods.IsGet(request.Method) && request.Headers["Sec-Fetch-Site"] is ["cross-site" or "same-site"];
    }
}
