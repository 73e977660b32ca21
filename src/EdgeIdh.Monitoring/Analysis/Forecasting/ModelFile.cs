using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using EdgeIdh.Contracts;

namespace EdgeIdh.Monitoring.Analysis.Forecasting;

/// <summary>A file that <c>train</c> wrote. It holds one kind of model, and the other is null.</summary>
public sealed record ModelFile(ForecastModel? Fused, CuffModel? Cuff)
{
    internal const string Unsound = "the model's numbers do not fit its inputs";

    /// <param name="methods">Those whose inputs it may name; null for the built-in ones.</param>
    /// <exception cref="BadInputException">It is not a model that this version can use.</exception>
    public static ModelFile Read(Stream stream, string name, MethodList? methods = null)
    {
        ModelFile file;
        try
        {
            using JsonDocument json = JsonDocument.Parse(stream);
            JsonElement root = json.RootElement;
            file = MemberText(root, "kind") == $"\"{CuffModel.KindName}\""
                ? new(null, Parse(root, ModelJson.Default.CuffModel, [1, CuffModel.CurrentVersion], name))
                : new(Parse(root, ModelJson.Default.ForecastModel, [ForecastModel.CurrentVersion], name), null);
        }
        catch (JsonException error)
        {
            string cause = error.Message.Split(" Path:")[0];
            throw new BadInputException(
                $"{name}: this is not a whole model: {cause} Give a file that 'edgeidh train' wrote.", error);
        }

        string? fault = file.Cuff?.Fault() ?? file.Fused?.Fault((methods ?? MethodList.BuiltIn).Risk);
        return fault is null ? file : throw new BadInputException($"{name}: {fault}. Train it again.");
    }

    internal static ModelFile BuiltIn(string resource) =>
        Read(typeof(ModelFile).Assembly.GetManifestResourceStream(resource)!, "the built-in model");

    internal static void Write<T>(Stream stream, T model, JsonTypeInfo<T> type)
    {
        JsonSerializer.Serialize(stream, model, type);
        stream.Write("\n"u8);
    }

    internal static string OtherInputs(params IEnumerable<string> which) =>
        $"the model is for other inputs than this version has ({string.Join(", ", which)})";

    private static T Parse<T>(JsonElement root, JsonTypeInfo<T> type, int[] readableVersions, string name)
    {
        if (MemberText(root, "version") is { } version && !readableVersions.Any(each => version == $"{each}"))
        {
            string readable = string.Join(" or ", readableVersions);
            throw new BadInputException(
                $"{name}: the model is of version {version}, and this EdgeIdh reads version {readable}. "
                + "Train it again, or update EdgeIdh.");
        }

        return root.Deserialize(type) ?? throw new JsonException("It is null.");
    }

    private static string? MemberText(JsonElement root, string member) =>
        root.ValueKind == JsonValueKind.Object && root.TryGetProperty(member, out JsonElement value)
            ? value.GetRawText()
            : null;
}

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true,
    WriteIndented = true,
    NewLine = "\n")]
[JsonSerializable(typeof(ForecastModel))]
[JsonSerializable(typeof(CuffModel))]
internal sealed partial class ModelJson : JsonSerializerContext;
