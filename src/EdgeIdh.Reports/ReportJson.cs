using System.Text.Json.Serialization;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Reports.Summaries;

namespace EdgeIdh.Reports;

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
    Converters = [typeof(SnakeCase<AccessType>), typeof(SnakeCase<Symptom>)])]
[JsonSerializable(typeof(SessionSummary))]
internal sealed partial class ReportJson : JsonSerializerContext;
