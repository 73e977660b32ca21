using EdgeIdh.Contracts;
using EdgeIdh.Gateway.Access;
using EdgeIdh.Gateway.Store;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;

namespace EdgeIdh.Gateway.Http;

/// <summary>What stands before every route: no other site's page may use the gateway, and every error is one sentence.</summary>
internal static class Guards
{
    private const string Policy = "default-src 'self'; img-src 'self' data:; object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'";

    public static void UseGuards(this WebApplication app) => app.Use(GuardAsync);

    public static Task RefuseAsync(HttpContext context, int status, string error)
    {
        context.Response.StatusCode = status;
        return context.Response.WriteAsJsonAsync(new Problem(error), ApiJson.Readable.Problem);
    }

    /// <summary>How an exception is answered; null for one that is a fault.</summary>
    public static (int Status, string Sentence)? Answer(Exception error) => error switch
    {
        RefusedException refused => (refused.Status, refused.Message),
        BadInputException => (StatusCodes.Status400BadRequest, error.Message),
        BadHttpRequestException bad => (bad.StatusCode, bad.Message),
        StoreDownException => (StatusCodes.Status503ServiceUnavailable, "The store is down, so history cannot be used for now. Live alarms go on."),
        _ => null,
    };

    private static async Task GuardAsync(HttpContext context, RequestDelegate next)
    {
        IHeaderDictionary headers = context.Response.Headers;
        (headers.ContentSecurityPolicy, headers.XContentTypeOptions, headers.CacheControl, headers["Referrer-Policy"]) = (Policy, "nosniff", "no-store", "same-origin");
        try
        {
            RefuseForeign(context);
            await next(context);
            if (context.Response is { HasStarted: false, StatusCode: StatusCodes.Status404NotFound or StatusCodes.Status405MethodNotAllowed })
                await RefuseAsync(context, context.Response.StatusCode, $"There is no such route, or none for {context.Request.Method}. They are listed in {Api.Root}/openapi.json.");
        }
        catch (Exception error) when (!context.Response.HasStarted && Answer(error) is var (status, sentence))
        {
            await RefuseAsync(context, status, sentence);
        }
    }

    // A page elsewhere can point a name of its own at this address, which shows in Host unless TLS has stopped it; or post here, which shows in Origin.
    private static void RefuseForeign(HttpContext context)
    {
        HttpRequest request = context.Request;
        if (!Uri.TryCreate($"{request.Scheme}://{request.Host.Value}", UriKind.Absolute, out Uri? own) || !(request.IsHttps || own.IsLoopback))
            throw new RefusedException(StatusCodes.Status400BadRequest, "The gateway does not answer to that host name.");

        bool isForeign = request.Headers.Origin is { Count: > 0 } origin
            ? !(Uri.TryCreate(origin, UriKind.Absolute, out Uri? sender) && sender == own)
            : !HttpMethods.IsGet(request.Method) && request.Headers["Sec-Fetch-Site"] is ["cross-site" or "same-site"];
        if (!isForeign)
            return;

        context.RequestServices.GetRequiredService<Strangers>().Refused("a request", context.Connection.RemoteIpAddress, "another site's page sent it");
        throw new RefusedException(StatusCodes.Status403Forbidden, "The gateway does not answer another site's pages.");
    }
}
