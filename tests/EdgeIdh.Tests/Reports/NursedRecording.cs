using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Journal;
using EdgeIdh.Formats;
using EdgeIdh.Monitoring;
using EdgeIdh.Monitoring.Inputs;
using EdgeIdh.Recordings.Idh;
using EdgeIdh.Research;

namespace EdgeIdh.Tests.Reports;

/// <summary>A chair's recording with no sensor: only time, and what a nurse entered.</summary>
internal static class NursedRecording
{
    public static readonly DateTimeOffset Started = new(2026, 3, 31, 8, 0, 0, TimeSpan.Zero);

    public static string Write(string path, int minutes, params (int Minute, Command Command)[] commands) =>
        WriteEntries(path, minutes, [.. commands.Select(each => (each.Minute, (JournalEntry)each.Command))]);

    public static string WriteEntries(string path, int minutes, (int Minute, JournalEntry Entry)[] entries)
    {
        var header = new RecordingHeader(new SignalLayout(1, []), new MonitorSettings(), SourceKind.Hardware)
        {
            Unit = "u",
            Chair = "7",
            Session = Path.GetFileNameWithoutExtension(path),
            Started = Started,
        };
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        using FileStream file = File.Create(path);
        var recording = new RecordingWriter(file, header);
        for (int minute = 0; minute < minutes; minute++)
        {
            foreach ((_, JournalEntry entry) in entries.Where(each => each.Minute == minute))
                recording.Write(SessionInput.Of(entry));
            recording.Write(new SessionInput(new SampleBlock([], 60)));
        }

        recording.End();
        return path;
    }

    public static AnalysisRequest Request(string inputPath, string outPath) =>
        new(inputPath, outPath, new InputOptions(), settings => settings);
}
