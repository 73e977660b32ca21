using System.Text.Json;
using System.Text.Json.Serialization;
using EdgeIdh.Contracts;
using EdgeIdh.Research.ClosedLoop;
using EdgeIdh.Research.Learning.Comparing;
using EdgeIdh.Research.Learning.Evaluating;
using EdgeIdh.Research.Learning.Scoring;
using EdgeIdh.Research.Learning.Sessions;

namespace EdgeIdh.Research;

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    WriteIndented = true,
    NewLine = "\n",
    Converters =
    [
        typeof(SnakeCase<Scorer>), typeof(SnakeCase<Kit>), typeof(SnakeCase<Split>), typeof(SnakeCase<Conclusion>),
        typeof(SnakeCase<EndPoint>), typeof(SnakeCase<InterventionRule>), typeof(UnknownAsNull),
    ])]
[JsonSerializable(typeof(Evaluation))]
[JsonSerializable(typeof(CuffEvaluation))]
internal sealed partial class ResearchJson : JsonSerializerContext;

internal sealed class UnknownAsNull : JsonConverter<double>
{
    public override double Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        reader.TokenType == JsonTokenType.Null ? double.NaN : reader.GetDouble();

    public override void Write(Utf8JsonWriter writer, double value, JsonSerializerOptions options)
    {
        if (double.IsFinite(value))
            writer.WriteNumberValue(value);
        else
            writer.WriteNullValue();
    }
}
