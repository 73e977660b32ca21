using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Contracts.Journal;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Contracts.Messages;

namespace EdgeIdh.Contracts.Json;

/// <summary>The generated JSON of everything that the parts say to each other.</summary>
[JsonSourceGenerationOptions(GenerationMode = JsonSourceGenerationMode.Metadata)]
[JsonSerializable(typeof(Command))]
[JsonSerializable(typeof(JournalMark))]
[JsonSerializable(typeof(SessionStarted))]
[JsonSerializable(typeof(SessionResumed))]
[JsonSerializable(typeof(SessionEnded))]
[JsonSerializable(typeof(PatientRestated))]
[JsonSerializable(typeof(CuffJudged))]
[JsonSerializable(typeof(AlarmChanged))]
[JsonSerializable(typeof(ActionNoted))]
[JsonSerializable(typeof(LimitChanged))]
[JsonSerializable(typeof(AudioPaused))]
[JsonSerializable(typeof(SymptomNoted))]
[JsonSerializable(typeof(TreatmentStated))]
[JsonSerializable(typeof(MachineAccounted))]
[JsonSerializable(typeof(MethodAccounted))]
[JsonSerializable(typeof(MessageLost))]
[JsonSerializable(typeof(UnknownEvent))]
[JsonSerializable(typeof(NumberedMessage))]
[JsonSerializable(typeof(StatusMessage))]
[JsonSerializable(typeof(InfoMessage))]
[JsonSerializable(typeof(HealthMessage))]
[JsonSerializable(typeof(AlarmsMessage))]
[JsonSerializable(typeof(ReplyMessage))]
[JsonSerializable(typeof(Receipt))]
internal sealed partial class WireJson : JsonSerializerContext
{
    /// <summary>For what a session is told. Numbers keep every digit, and what is absent is left out.</summary>
    public static WireJson Inputs { get; } = new(new JsonSerializerOptions(CommonOptions(new ExactNumberConverter()))
    {
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        AllowOutOfOrderMetadataProperties = true,
        RespectRequiredConstructorParameters = true,
        RespectNullableAnnotations = true,
    });

    /// <summary>For what is published. Numbers have the digits of their CSV cells, and what is unknown is null.</summary>
    public static WireJson Outputs { get; } = new(CommonOptions(new PublishedNumberConverter()));

    private static JsonSerializerOptions CommonOptions(JsonConverter<double> numbers) => new()
    {
        PropertyNamingPolicy = new MemberNames(),
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        MaxDepth = Wire.Deepest,
        Converters =
        {
            numbers,
            new WholeNumberConverter(),
            new TextConverter(),
            new TimeConverter(),
            new ChoiceConverter<AccessType>(),
            new ChoiceConverter<Alarm>(),
            new ChoiceConverter<AlarmPriority>(),
            new ChoiceConverter<AlarmState>(),
            new ChoiceConverter<CuffOverride>(),
            new ChoiceConverter<MethodOutcome>(),
            new ChoiceConverter<NurseAction>(),
            new ChoiceConverter<Symptom>(),
            new ChoiceConverter<Verdict>(),
        },
    };

    private sealed class MemberNames : JsonNamingPolicy
    {
        public override string ConvertName(string name) => Names.OfMember(name);
    }
}
