using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Contracts.Study;

namespace EdgeIdh.Contracts.Json;

/// <summary>The names, limits and converters that inputs and outputs share.</summary>
internal static class WireOptions
{
    /// <param name="isLenient">Whether a choice that this version does not know is read as its safest stand-in.</param>
    public static JsonSerializerOptions With(JsonConverter<double> numbers, bool isLenient = false) => new()
    {
        PropertyNamingPolicy = Names.ForJson,
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        MaxDepth = Wire.Deepest,
        Converters =
        {
            numbers,
            new WholeNumberConverter(),
            new TextConverter(),
            new TimeConverter(),
            new ChoiceConverter<AccessType>(isLenient ? AccessType.Unknown : null),
            new ChoiceConverter<Alarm>(),
            new ChoiceConverter<AlarmPriority>(isLenient ? AlarmPriority.High : null),
            new ChoiceConverter<AlarmState>(isLenient ? AlarmState.Raised : null),
            new ChoiceConverter<CuffOverride>(),
            new ChoiceConverter<MethodOutcome>(),
            new ChoiceConverter<NurseAction>(isLenient ? NurseAction.Other : null),
            new ChoiceConverter<StudyStep>(),
            new ChoiceConverter<Symptom>(isLenient ? Symptom.Other : null),
            new ChoiceConverter<Verdict>(isLenient ? Verdict.Unchecked : null),
        },
    };
}
