using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Measurements;

namespace EdgeIdh.Contracts.Commands;

/// <summary>Anything but samples that a session is told.</summary>
public abstract record Command
{
    /// <summary>The sender's id for it, by which a repeat is known.</summary>
    public string? Id { get; init; }

    /// <summary>Who gave it, in the sender's words.</summary>
    public string? By { get; init; }
}

/// <summary>A command that says who is in the chair.</summary>
/// <param name="PatientCode">An opaque code, never a name.</param>
public abstract record PatientCommand(string? PatientCode) : Command
{
    public const int LongestCode = 64;

    public PatientHistory? History { get; init; }
}

public sealed record StartCommand(
    string? PatientCode = null, AccessType? Access = null, double? SystolicMmHg = null, double? DiastolicMmHg = null) : PatientCommand(PatientCode);

/// <summary>Gives the open session the right code, or none. The history that it had goes with the old code.</summary>
public sealed record CorrectPatientCommand(string? PatientCode) : PatientCommand(PatientCode);

/// <summary>Supplies the history that a session started without. It is refused unless the code is the session's, so a late one does no harm.</summary>
public sealed record HistoryCommand(string? PatientCode) : PatientCommand(PatientCode);

public sealed record StopCommand : Command;

/// <param name="TimeS">When a log or a device took the reading; null for now.</param>
public sealed record CuffCommand(double SystolicMmHg, double? DiastolicMmHg = null, double? TimeS = null) : Command;

/// <summary>A cuff device tried to measure and could not, which is likely in a collapse.</summary>
/// <param name="Reason">A sentence in the device's terms, such as "The cuff found no pulse."</param>
public sealed record CuffFailedCommand(string Reason) : Command;

/// <param name="Reading">The reading's number in the session.</param>
public sealed record OverrideCuffCommand(int Reading, CuffOverride Decision) : Command;

/// <param name="Alarm">Null for all that are active.</param>
public sealed record AcknowledgeCommand(Alarm? Alarm = null) : Command;

/// <param name="DurationS">Zero ends a pause.</param>
public sealed record PauseAudioCommand(double DurationS = PauseAudioCommand.LongestS) : Command
{
    public const double LongestS = 120;
}

public sealed record LimitsCommand(double SystolicMmHg) : Command
{
    public const double LowestMmHg = 60, HighestMmHg = 160;
}

public enum NurseAction
{
    UfLowered,
    UfStopped,
    Reclined,
    Saline,
    Symptoms,
    Other,
}

public sealed record ActionCommand(NurseAction Action, string? Note = null, double? VolumeMl = null) : Command;

/// <summary>Asks a chair to publish its retained topics again. It changes nothing in a session.</summary>
public sealed record ResendStateCommand : Command;

/// <summary>Asks a chair to publish its signals for display, for some seconds of the wall clock. It changes nothing in a session.</summary>
public sealed record WaveformCommand(double DurationS) : Command;

/// <summary>A restarted chair takes the session up again here. The members keep its numbering the same in every later replay.</summary>
/// <param name="Seq">The highest that may have been published.</param>
/// <param name="PublishedUntilS">How far the session had gone. It is past this point only if the recording lost its end.</param>
/// <param name="Exact">A replay up to here gives just what was published.</param>
public sealed record ResumeCommand(long Seq, double PublishedUntilS, bool Exact) : Command;

/// <summary>Ties the session's clock to the wall clock anew. It changes the published <c>time</c>, and nothing in a session.</summary>
/// <param name="OriginUnixMs">The wall clock at <c>time_s</c> 0.</param>
public sealed record ClockCommand(long OriginUnixMs, double Speed) : Command;

/// <summary>The host's report of a fault that the monitor cannot see, such as a failed disk or an unplugged cuff.</summary>
/// <param name="Reason">Null when the fault has ended.</param>
public sealed record FaultCommand(Alarm Alarm, string? Reason) : Command;
