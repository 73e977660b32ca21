using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using EdgeIdh.Contracts;

namespace EdgeIdh.Monitoring.Forecasting;

/// <summary>A file that <c>train</c> wrote. It holds one kind of model, and the other is null.</summary>
public sealed record ModelFile(ForecastModel? Fused, CuffModel? Cuff)
{
    internal const string Unsound = "the model's numbers do not fit its inputs";

    /// <exception cref="BadInputException">It is not a model that this version can use.</exception>
    public static ModelFile Read(Stream stream, string name)
    {
        try
        {
            using JsonDocument json = JsonDocument.Parse(stream);
            JsonElement root = json.RootElement;
            string? Member(string member) => root.ValueKind == JsonValueKind.Object && root.TryGetProperty(member, out JsonElement value) ? value.GetRawText() : null;
            T Parse<T>(JsonTypeInfo<T> type, int newest, Func<T, string?> faultOf)
            {
                if (Member("version") is { } version && !Enumerable.Range(1, newest).Any(known => version == $"{known}"))
                    throw new BadInputException($"{name}: the model is of version {version}, and this EdgeIdh reads up to version {newest}. Train it again, or update EdgeIdh.");
                T model = root.Deserialize(type) ?? throw new JsonException("It is null.");
                return faultOf(model) is { } fault ? throw new BadInputException($"{name}: {fault}. Train it again.") : model;
            }

            return Member("kind") == $"\"{CuffModel.KindName}\""
                ? new(null, Parse(ModelJson.Default.CuffModel, CuffModel.CurrentVersion, model => model.Fault()))
                : new(Parse(ModelJson.Default.ForecastModel, ForecastModel.CurrentVersion, model => model.Fault()), null);
        }
        catch (JsonException error)
        {
            throw new BadInputException($"{name}: this is not a whole model: {error.Message.Split(" Path:")[0]} Give a file that 'edgeidh train' wrote.", error);
        }
    }

    internal static ModelFile BuiltIn(string resource) => Read(typeof(ModelFile).Assembly.GetManifestResourceStream(resource)!, "the built-in model");

    internal static void Write<T>(Stream stream, T model, JsonTypeInfo<T> type)
    {
        JsonSerializer.Serialize(stream, model, type);
        stream.Write("\n"u8);
    }

    internal static string? OtherInputs(string[] inputs, IReadOnlyList<string> expected)
    {
        string[] odd = [.. inputs.Except(expected).Concat(expected.Except(inputs))];
        return inputs.SequenceEqual(expected) ? null : $"the model is for other inputs than this version has ({(odd.Length > 0 ? string.Join(", ", odd) : "their order differs")})";
    }
}

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true,
    WriteIndented = true,
    NewLine = "\n",
    Converters = [typeof(SnakeCase<Evidence>)])]
[JsonSerializable(typeof(ForecastModel))]
[JsonSerializable(typeof(CuffModel))]
internal sealed partial class ModelJson : JsonSerializerContext;
