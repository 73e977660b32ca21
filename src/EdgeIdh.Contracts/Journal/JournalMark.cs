using System.Text.Json.Serialization;
using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Json;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Contracts.Study;

namespace EdgeIdh.Contracts.Journal;

/// <summary>What a chair itself notes in a session's recording. Nobody can send one.</summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "type")]
[JsonDerivedType(typeof(ResumeMark), "resume")]
[JsonDerivedType(typeof(ClockMark), "clock")]
[JsonDerivedType(typeof(FaultMark), "fault")]
[JsonDerivedType(typeof(CuffFailedMark), "cuff_failed")]
[JsonDerivedType(typeof(MachineMark), "machine_values")]
[JsonDerivedType(typeof(StudyMark), "study")]
[JsonDerivedType(typeof(ScoreMark), "outside_score")]
public abstract record JournalMark : JournalEntry;

/// <summary>
/// A restarted chair takes the session up again here. The members keep its numbering the same in every replay.
/// </summary>
/// <param name="Seq">The highest that may have been published.</param>
/// <param name="PublishedUntilS">How far the session had gone: later only if the recording lost its end.</param>
/// <param name="Exact">A replay up to here gives just what was published.</param>
public sealed record ResumeMark(
    long Seq, double PublishedUntilS, [property: JsonConverter(typeof(FlagConverter))] bool Exact) : JournalMark
{
    internal override void Check() => Require.Within("seq", Seq, 0, 1e9);
}

/// <summary>
/// Ties the session's clock to the wall clock anew. It changes the published <c>time</c>, and nothing else.
/// </summary>
/// <param name="OriginUnixMs">The wall clock at <c>time_s</c> 0.</param>
public sealed record ClockMark(long OriginUnixMs, double Speed) : JournalMark
{
    internal override void Check()
    {
        Require.Within("origin_unix_ms", OriginUnixMs, -1e13, 1e14);
        Require.Within("speed", Speed, 1e-3, 1e9);
    }
}

/// <summary>A fault that the monitor cannot see, such as a failed disk or an unplugged cuff.</summary>
/// <param name="Reason">Null when the fault has ended.</param>
public sealed record FaultMark(Alarm Alarm, string? Reason = null) : JournalMark;

/// <summary>A cuff device tried to measure and could not, which is likely in a collapse.</summary>
/// <param name="Reason">A sentence in the device's terms, such as "The cuff found no pulse."</param>
public sealed record CuffFailedMark(string Reason) : JournalMark;

/// <summary>What the dialysis machine showed.</summary>
/// <param name="TimeS">When it did. That is before the present if the report was held up on its way.</param>
public sealed record MachineMark(MachineValues Values, double TimeS) : JournalMark
{
    /// <summary>The <c>by</c> of a simulated patient's own machine.</summary>
    public const string BySimulator = "simulator";

    /// <summary>The <c>by</c> of values that were read from a file.</summary>
    public const string ByLog = "log";

    internal override void Check() => Values.Check();
}
