namespace EdgeIdh.Gateway.Hospital;

/// <param name="Receiver">Null if this gateway sends no HL7.</param>
/// <param name="Failure">Why the receiver could not be reached at the last try, or null.</param>
/// <param name="Parked">How many of those that wait are no longer tried.</param>
/// <param name="Oldest">The first hundred of those that wait, the parked ones first.</param>
internal sealed record Hl7State(
    string? Receiver, string? Failure, long Waiting, long Parked, IReadOnlyList<WaitingMessage> Oldest);

/// <param name="Failure">The receiver's refusal, or why no answer came.</param>
internal sealed record WaitingMessage(
    string ControlId,
    string Unit,
    string Chair,
    string Session,
    long Seq,
    DateTimeOffset Queued,
    long Tries,
    string? Failure,
    bool Parked);
