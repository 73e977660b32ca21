using EdgeIdh.Contracts;
using EdgeIdh.Formats;
using EdgeIdh.Recordings.Idh;

namespace EdgeIdh.Recordings;

/// <summary>Opens a file of signals, whether it is our own recording or in another format.</summary>
public static class InputFiles
{
    public static ISignalFile OpenSignals(string path, InputOptions options)
    {
        if (!File.Exists(path) || Files.KindOf(path) != FileKind.Recording)
            return Files.OpenSignals(path, options);
        if (options.RateHz is not null)
            throw new BadInputException($"{path}: this file states its own rate. Leave out --rate, which is for tables.");
        return new RecordingReader(path);
    }

    /// <summary>The clock at a file's first sample, if it gives one.</summary>
    public static ClockTime? StartOf(ISignalFile file) =>
        file is RecordingReader { Header.Started: { } started } ? ClockTime.Of(started) : file.Start;
}
