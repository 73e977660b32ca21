using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Measurements;

namespace EdgeIdh.Gateway.Study;

/// <summary>A recording at the gateway, with what the store knows better than the file does.</summary>
/// <param name="PatientCode">As it now stands, after any correction.</param>
/// <param name="Treatment">The weights and fluid, with any that were entered after the session.</param>
/// <param name="CanBeScored">It lasted a minute and has a reading. One that was started by mistake has not.</param>
public sealed record StudyRecording(string PatientCode, string Path, Treatment Treatment, bool CanBeScored);

/// <param name="Recordings">Oldest first.</param>
/// <param name="Notes">Which sessions these are, and which were left out.</param>
public sealed record StudyRecordings(IReadOnlyList<StudyRecording> Recordings, IReadOnlyList<string> Notes)
{
    /// <exception cref="BadInputException">There is none.</exception>
    public StudyRecording[] ToScore()
    {
        StudyRecording[] scorable = [.. Recordings.Where(recording => recording.CanBeScored)];
        return scorable.Length > 0
            ? scorable
            : throw new BadInputException("No session has yet lasted a minute and had a cuff reading.");
    }
}
