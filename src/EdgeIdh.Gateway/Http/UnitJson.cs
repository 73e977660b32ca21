using System.Text.Json.Serialization;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Patients;

namespace EdgeIdh.Gateway.Http;

/// <summary>The generated JSON of a unit's patients and quality figures.</summary>
[JsonSourceGenerationOptions(GenerationMode = JsonSourceGenerationMode.Metadata)]
[JsonSerializable(typeof(CountedPage<PatientView>))]
[JsonSerializable(typeof(CountedPage<SessionRecord>))]
[JsonSerializable(typeof(PatientRecord))]
[JsonSerializable(typeof(QualityReport))]
[JsonSerializable(typeof(SettingsView))]
internal sealed partial class UnitJson : JsonSerializerContext
{
    public static UnitJson Styled { get; } = new(JsonStyle.NewOptions());
}
