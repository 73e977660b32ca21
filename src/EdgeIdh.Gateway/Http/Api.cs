using System.Buffers;
using System.Text.Json;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Gateway.Access;
using EdgeIdh.Gateway.Common;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.OpenApi;

namespace EdgeIdh.Gateway.Http;

/// <summary>The HTTP API as a whole, and what its routes share.</summary>
internal static class Api
{
    public const string Root = "/api/v1";
    public const string Unit = Root + "/units/{unit}";
    public const string Chair = Unit + "/chairs/{chair}";
    public const string Session = Chair + "/sessions/{session}";

    /// <summary>Whom the logs name where nobody signs in.</summary>
    public const string Anonymous = "anonymous";

    private const int DefaultLimit = 500;
    private const int HighestLimit = 5000;

    public static void AddApi(this IServiceCollection services)
    {
        services.AddRoutingCore();
        services.AddSingleton<StreamRoute>();
        services.Configure<RouteHandlerOptions>(options => options.ThrowOnBadRequest = true);
        services.ConfigureHttpJsonOptions(options =>
        {
            JsonSerializerOptions json = JsonStyle.Apply(options.SerializerOptions);
            json.Converters.Add(new SnakeCase<UserRole>());
            json.TypeInfoResolverChain.Insert(0, ApiJson.Default);
            json.TypeInfoResolverChain.Insert(1, UnitJson.Default);
        });
        services.AddOpenApi("openapi", options =>
        {
            options.AddDocumentTransformer((document, _, _) => AddTitle(document));
            options.AddSchemaTransformer((schema, context, _) => Describe(schema, context.JsonTypeInfo.Type));
        });
    }

    public static void MapApi(this WebApplication app)
    {
        AccessRoutes.Map(app);
        CheckInRoutes.Map(app);
        ChairRoutes.Map(app);
        FleetRoute.Map(app);
        HostedRoutes.Map(app);
        CommandRoute.Map(app);
        HistoryRoutes.Map(app);
        RecordingRoutes.Map(app);
        StreamRoute.Map(app);
        ServiceRoutes.Map(app);
        PatientRoutes.Map(app);
        PatientListRoutes.Map(app);
        QualityRoutes.Map(app);
        TreatmentRoutes.Map(app);
        HospitalRoutes.Map(app);
        EscalationRoutes.Map(app);
        MachineRoutes.Map(app);
        StudyRoutes.Map(app);
        app.MapOpenApi(Root + "/{documentName}.json");
    }

    public static int Limit(int? limit) => limit switch
    {
        null => DefaultLimit,
        >= 1 and <= HighestLimit => limit.Value,
        _ => throw new BadInputException($"\"limit\" is {limit}. Give a value from 1 to {HighestLimit}."),
    };

    /// <summary>An empty parameter, as a form sends it, is one that was not given.</summary>
    public static string? Given(string? text) => string.IsNullOrEmpty(text) ? null : text;

    public static string UserOf(HttpContext context) => context.User.Identity?.Name ?? Anonymous;

    /// <summary>The request's body, held to the limits of a payload.</summary>
    /// <exception cref="JsonException">It is malformed, or too deep.</exception>
    public static async Task<JsonDocument> ReadJsonAsync(HttpContext context)
    {
        using var body = new MemoryStream();
        await context.Request.Body.CopyToAsync(body, context.RequestAborted);
        return Wire.Parse(new ReadOnlySequence<byte>(body.ToArray()));
    }

    /// <param name="unreadable">The answer if it is no JSON, or JSON of the wrong form.</param>
    /// <exception cref="BadInputException">It cannot be read.</exception>
    public static async Task<T> ReadBodyAsync<T>(HttpContext context, Func<JsonElement, T> read, string unreadable)
    {
        try
        {
            using JsonDocument body = await ReadJsonAsync(context);
            return read(body.RootElement);
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            throw new BadInputException(unreadable, error);
        }
    }

    private static Task AddTitle(OpenApiDocument document)
    {
        document.Info = new OpenApiInfo { Title = "EdgeIdh gateway", Version = Product.Version };
        return Task.CompletedTask;
    }

    // A type with a converter of its own would otherwise be described as anything at all.
    private static Task Describe(OpenApiSchema schema, Type type)
    {
        if (type == typeof(DateTimeOffset) || type == typeof(DateTimeOffset?))
        {
            schema.Type = type == typeof(DateTimeOffset)
                ? JsonSchemaType.String
                : JsonSchemaType.String | JsonSchemaType.Null;
            schema.Format = "date-time";
        }
        else if (type == typeof(RawJson))
        {
            schema.Type = JsonSchemaType.Object;
            schema.Description = "An MQTT payload, as the chair sent it.";
        }

        return Task.CompletedTask;
    }
}
