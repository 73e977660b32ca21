using System.Text.Json;
using System.Text.Json.Serialization;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Contracts.Journal;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Contracts.Study;

namespace EdgeIdh.Contracts.Json;

/// <summary>The generated JSON of everything that the parts say to each other.</summary>
[JsonSourceGenerationOptions(GenerationMode = JsonSourceGenerationMode.Metadata)]
[JsonSerializable(typeof(Command))]
[JsonSerializable(typeof(JournalMark))]
[JsonSerializable(typeof(PatientSettings))]
[JsonSerializable(typeof(SessionStarted))]
[JsonSerializable(typeof(SessionResumed))]
[JsonSerializable(typeof(SessionEnded))]
[JsonSerializable(typeof(PatientRestated))]
[JsonSerializable(typeof(AccessRestated))]
[JsonSerializable(typeof(CuffJudged))]
[JsonSerializable(typeof(AlarmChanged))]
[JsonSerializable(typeof(ActionNoted))]
[JsonSerializable(typeof(LimitChanged))]
[JsonSerializable(typeof(AudioPaused))]
[JsonSerializable(typeof(SymptomNoted))]
[JsonSerializable(typeof(TreatmentStated))]
[JsonSerializable(typeof(MachineAccounted))]
[JsonSerializable(typeof(MethodAccounted))]
[JsonSerializable(typeof(StudyChanged))]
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
    public static WireJson Inputs { get; } = new(new JsonSerializerOptions(WireOptions.With(new ExactNumberConverter()))
    {
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        AllowOutOfOrderMetadataProperties = true,
        RespectRequiredConstructorParameters = true,
        RespectNullableAnnotations = true,
    });

    /// <summary>For what is published. Numbers have the digits of their CSV cells, and the unknown is null.</summary>
    /// <remarks>A later version's new choice must not cost its whole event, so each has a safe stand-in.</remarks>
    public static WireJson Outputs { get; } = new(WireOptions.With(new PublishedNumberConverter(), isLenient: true));
}
