using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using EdgeIdh.Contracts.Json;
using EdgeIdh.Contracts.Study;

namespace EdgeIdh.Contracts.Events;

/// <summary>The one place where an event becomes JSON, and JSON an event.</summary>
internal static class EventJson
{
    /// <summary>Its own members, without <c>type</c>.</summary>
    public static JsonElement Write(SessionEvent happened) =>
        JsonSerializer.SerializeToElement(happened, WireJson.Outputs.Options.GetTypeInfo(happened.GetType()));

    /// <summary>
    /// Never fails: an event that cannot be read must still take its number, or receipts would stall at it.
    /// </summary>
    public static SessionEvent Read(JsonElement json, string type, string? state, double? timeS)
    {
        var unknown = new UnknownEvent(timeS ?? double.NaN, type);
        if (Find(type, state) is not { } known)
            return unknown;

        try
        {
            var happened = (SessionEvent)Decoder.Read(json, known);
            return happened.IsWhole ? happened : unknown;
        }
        catch (BadInputException)
        {
            return unknown;
        }
    }

    private static JsonTypeInfo? Find(string type, string? state) => (type, state) switch
    {
        (SessionChanged.TypeName, SessionStarted.StateName) => WireJson.Outputs.SessionStarted,
        (SessionChanged.TypeName, SessionResumed.StateName) => WireJson.Outputs.SessionResumed,
        (SessionChanged.TypeName, SessionEnded.StateName) => WireJson.Outputs.SessionEnded,
        (PatientRestated.TypeName, _) => WireJson.Outputs.PatientRestated,
        (AccessRestated.TypeName, _) => WireJson.Outputs.AccessRestated,
        (CuffJudged.TypeName, _) => WireJson.Outputs.CuffJudged,
        (AlarmChanged.TypeName, _) => WireJson.Outputs.AlarmChanged,
        (ActionNoted.TypeName, _) => WireJson.Outputs.ActionNoted,
        (LimitChanged.TypeName, _) => WireJson.Outputs.LimitChanged,
        (AudioPaused.TypeName, _) => WireJson.Outputs.AudioPaused,
        (SymptomNoted.TypeName, _) => WireJson.Outputs.SymptomNoted,
        (TreatmentStated.TypeName, _) => WireJson.Outputs.TreatmentStated,
        (MachineAccounted.TypeName, _) => WireJson.Outputs.MachineAccounted,
        (MethodAccounted.TypeName, _) => WireJson.Outputs.MethodAccounted,
        (StudyChanged.TypeName, _) => WireJson.Outputs.StudyChanged,
        (MessageLost.TypeName, _) => WireJson.Outputs.MessageLost,
        _ => null,
    };
}
