using System.Text.Json;
using System.Text.Json.Serialization;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Gateway.Store;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.OpenApi;

namespace EdgeIdh.Gateway.Http;

/// <summary>A request that is answered with an error status and one sentence.</summary>
internal sealed class RefusedException(int status, string message) : Exception(message)
{
    public int Status => status;

    public static RefusedException NotFound(string what) => new(StatusCodes.Status404NotFound, $"There is no {what}.");
}

/// <summary>The HTTP API as a whole, and what its routes share.</summary>
internal static class Api
{
    public const string Root = "/api/v1", Chair = Root + "/units/{unit}/chairs/{chair}", Session = Chair + "/sessions/{session}";

    private const int DefaultLimit = 500, HighestLimit = 5000;

    public static void AddApi(this IServiceCollection services) => services
        .AddRoutingCore()
        .Configure<RouteHandlerOptions>(options => options.ThrowOnBadRequest = true)
        .ConfigureHttpJsonOptions(options =>
        {
            JsonSerializerOptions json = options.SerializerOptions;
            (json.PropertyNamingPolicy, json.NumberHandling, json.Encoder) = (JsonNamingPolicy.SnakeCaseLower, JsonNumberHandling.Strict, ApiJson.Readable.Options.Encoder);
            json.TypeInfoResolverChain.Insert(0, ApiJson.Default);
            foreach (JsonConverter converter in ApiJson.Default.Options.Converters)
                json.Converters.Add(converter);
        })
        .AddOpenApi("openapi", options => options
            .AddDocumentTransformer((document, _, _) => Task.FromResult(document.Info = new OpenApiInfo { Title = "EdgeIdh gateway", Version = Product.Version }))
            .AddSchemaTransformer((schema, context, _) => Task.FromResult(Describe(schema, context.JsonTypeInfo.Type))));

    public static void MapApi(this WebApplication app)
    {
        ChairRoutes.Map(app);
        CommandRoute.Map(app);
        HistoryRoutes.Map(app);
        StreamRoute.Map(app);
        ServiceRoutes.Map(app);
        app.MapOpenApi(Root + "/{documentName}.json");
    }

    public static int Limit(int? limit) => limit switch
    {
        null => DefaultLimit,
        >= 1 and <= HighestLimit => limit.Value,
        _ => throw new BadInputException($"\"limit\" is {limit}. Give a value from 1 to {HighestLimit}."),
    };

    /// <summary>An empty parameter, as a form sends it, allows all.</summary>
    public static string? Given(string? text) => string.IsNullOrEmpty(text) ? null : text;

    public static Filter Filter(string? unit, string? chair, string? session, string? from, string? to) =>
        new(Given(unit), Given(chair), Given(session), Time(from, nameof(from)), Time(to, nameof(to)));

    // A plus sign in a query arrives as a space.
    private static DateTimeOffset? Time(string? text, string name) => Given(text) is { } given ? Wire.ParseTime(given.Contains('T', StringComparison.Ordinal) ? given.Replace(' ', '+') : given, name) : null;

    // A type with a converter of its own would otherwise be described as anything at all.
    private static OpenApiSchema Describe(OpenApiSchema schema, Type type)
    {
        JsonSchemaType orNull = Nullable.GetUnderlyingType(type) is null ? 0 : JsonSchemaType.Null;
        if ((Nullable.GetUnderlyingType(type) ?? type) == typeof(DateTimeOffset))
            (schema.Type, schema.Format) = (JsonSchemaType.String | orNull, "date-time");
        else if (type == typeof(RawJson))
            (schema.Type, schema.Description) = (JsonSchemaType.Object, "An MQTT payload, as the chair sent it.");
        return schema;
    }
}
