using System.Text.Json.Serialization;
using EdgeIdh.Contracts.Journal;
using EdgeIdh.Contracts.Json;
using EdgeIdh.Contracts.Study;

namespace EdgeIdh.Contracts.Commands;

/// <summary>
/// An order to a chair, from a nurse or a program. The attributes below are the one list of commands, and a command's
/// properties are its members on the wire.
/// </summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "type")]
[JsonDerivedType(typeof(StartCommand), "start")]
[JsonDerivedType(typeof(CorrectPatientCommand), "correct_patient")]
[JsonDerivedType(typeof(CorrectAccessCommand), "correct_access")]
[JsonDerivedType(typeof(HistoryCommand), "history")]
[JsonDerivedType(typeof(StopCommand), "stop")]
[JsonDerivedType(typeof(CuffCommand), "cuff")]
[JsonDerivedType(typeof(OverrideCuffCommand), "override_cuff")]
[JsonDerivedType(typeof(AcknowledgeCommand), "acknowledge")]
[JsonDerivedType(typeof(PauseAudioCommand), "pause_audio")]
[JsonDerivedType(typeof(LimitsCommand), "limits")]
[JsonDerivedType(typeof(ActionCommand), "action")]
[JsonDerivedType(typeof(WithdrawActionCommand), "withdraw_action")]
[JsonDerivedType(typeof(SymptomCommand), "symptom")]
[JsonDerivedType(typeof(CorrectTreatmentCommand), "correct_treatment")]
[JsonDerivedType(typeof(MachineCommand), "machine")]
[JsonDerivedType(typeof(ScoreCommand), "score")]
[JsonDerivedType(typeof(ResendStateCommand), "resend_state")]
[JsonDerivedType(typeof(WaveformCommand), "waveform")]
public abstract record Command : JournalEntry
{
    private const int LongestName = 128;

    /// <summary>The sender's id for it, by which a repeat is known.</summary>
    [JsonConverter(typeof(IdConverter))]
    [JsonPropertyOrder(1)]
    public string? Id { get; init; }

    /// <summary>The session that the sender was looking at. It is refused unless that one is open.</summary>
    [JsonPropertyOrder(3)]
    public string? Session { get; init; }

    /// <summary>Which of two chairs with one id it is for.</summary>
    [JsonPropertyOrder(4)]
    public string? Instance { get; init; }

    [JsonPropertyOrder(5)]
    public DateTimeOffset? Expires { get; init; }

    /// <summary>The same by the named instance's uptime, which no clock's step moves. It outranks the other.</summary>
    [JsonPropertyOrder(6)]
    public double? ExpiresUptimeS { get; init; }

    internal sealed override void Check()
    {
        Require.NoLongerThan("id", Id, LongestName);
        Require.NoLongerThan("by", By, LongestName);
        Require.NoLongerThan("session", Session, LongestName);
        Require.NoLongerThan("instance", Instance, LongestName);
        if (ExpiresUptimeS is not null && Instance is null)
            throw Require.Missing("instance", "the one whose uptime is meant");
        CheckOwnMembers();
    }

    /// <exception cref="BadInputException">A member is out of its range, or contradicts another.</exception>
    private protected virtual void CheckOwnMembers()
    {
    }
}
