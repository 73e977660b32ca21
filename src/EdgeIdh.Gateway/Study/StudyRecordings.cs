using EdgeIdh.Contracts.Measurements;

namespace EdgeIdh.Gateway.Study;

/// <summary>A recording at the gateway, with what the store knows better than the file does.</summary>
/// <param name="PatientCode">As it now stands, after any correction.</param>
/// <param name="Treatment">The weights and fluid, with any that were entered after the session.</param>
public sealed record StudyRecording(string PatientCode, string Path, Treatment Treatment);

/// <param name="Recordings">Oldest first.</param>
/// <param name="Notes">Which sessions these are, and which were left out.</param>
public sealed record StudyRecordings(IReadOnlyList<StudyRecording> Recordings, IReadOnlyList<string> Notes);
