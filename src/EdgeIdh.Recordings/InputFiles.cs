using EdgeIdh.Formats;
using EdgeIdh.Recordings.Idh;

namespace EdgeIdh.Recordings;

/// <summary>Opens a file of signals, whether it is our own recording or in another format.</summary>
public static class InputFiles
{
    public static ISignalFile OpenSignals(string path, InputOptions options) =>
        SignalFiles.Open(path, options, recording => new RecordingReader(recording));
}
