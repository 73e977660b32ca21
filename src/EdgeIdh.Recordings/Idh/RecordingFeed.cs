using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Journal;
using EdgeIdh.Formats;
using EdgeIdh.Monitoring.Inputs;
using EdgeIdh.Signals;

namespace EdgeIdh.Recordings.Idh;

/// <summary>Replays a recording: its samples through the chosen roles, and its commands where they fell.</summary>
/// <param name="withCuff">False to leave out the recorded readings, when a cuff log replaces them.</param>
internal sealed class RecordingFeed(RecordingReader reader, FileSource source, bool withCuff) : ISessionFeed
{
    public SignalLayout Layout => source.Layout;

    public bool TryRead(out SessionInput input)
    {
        while (reader.TryRead(out double[][]? channels, out int frames, out JournalEntry? command))
        {
            if (!withCuff && command is CuffCommand or OverrideCuffCommand)
                continue;
            if (!withCuff && command is StartCommand start)
                command = start with { SystolicMmHg = null, DiastolicMmHg = null };

            input = command is null ? new SessionInput(source.Align(channels, frames)) : SessionInput.Of(command);
            return true;
        }

        input = default;
        return false;
    }

    public void RequestCuffReading()
    {
    }

    public void Dispose() => reader.Dispose();
}
