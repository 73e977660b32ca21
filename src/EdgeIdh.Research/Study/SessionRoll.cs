using EdgeIdh.Contracts.Commands;
using EdgeIdh.Formats;
using EdgeIdh.Formats.Folders;
using EdgeIdh.Monitoring.Inputs;
using EdgeIdh.Recordings;
using EdgeIdh.Recordings.Idh;

namespace EdgeIdh.Research.Study;

/// <param name="Number">Its place among its patient's sessions, from 1.</param>
internal sealed record PlacedSession(StudySession Source, SessionKey Key, int Number);

/// <summary>Finds whose each session is, before any is analysed, so that the tables can be streamed.</summary>
internal static class SessionRoll
{
    /// <returns>By key, since the order of the input could give away a code or a date.</returns>
    public static PlacedSession[] Of(StudyTablesRequest request, CancellationToken cancellation)
    {
        Entry[] entries = request.Sessions.MapOnAllCores(each => Read(each, request.Options), cancellation);
        SessionKey[] keys = request.IsIdentified
            ? [.. entries.Select(entry => new SessionKey(entry.Patient, entry.Source.Row.Name))]
            : Pseudonyms.Of([.. entries.Select(entry => (entry.Source.Row.SignalPath, entry.Patient))]);

        IEnumerable<PlacedSession> placed = entries.Zip(keys, (entry, key) => (Entry: entry, Key: key))
            .OrderBy(each => each.Entry.Started)
            .GroupBy(each => each.Key.Patient)
            .SelectMany(patient => patient.Select((each, i) => new PlacedSession(each.Entry.Source, each.Key, i + 1)));
        return [.. placed.OrderBy(each => each.Key.Patient, StringComparer.Ordinal)];
    }

    private static Entry Read(StudySession session, InputOptions options)
    {
        if (!HasHeader(session.Row, options))
            return new Entry(session, session.Row.PatientOf(recordedCode: null), Started: null);

        using var recording = new RecordingReplay(session.Row.SignalPath);
        string? code = session.Row.Patient ?? CodeIn(recording) ?? recording.Header.Patient;
        return new Entry(session, session.Row.PatientOf(code), recording.Header.Started);
    }

    /// <summary>Opening each file here also finds a bad one before hours of work are spent on the others.</summary>
    private static bool HasHeader(ManifestRow row, InputOptions options)
    {
        using var file = new SessionFile(row.SignalPath, row.OptionsFrom(options));
        return file.Header is not null;
    }

    /// <summary>The code that it ended with or, if that was taken away, the one that it started with.</summary>
    private static string? CodeIn(RecordingReplay recording)
    {
        recording.SkipSamples();
        StartCommand? start = null;
        CorrectPatientCommand? correction = null;
        while (recording.TryRead(out SessionInput input))
        {
            start ??= input.Entry as StartCommand;
            correction = input.Entry as CorrectPatientCommand ?? correction;
        }

        return correction?.PatientCode ?? start?.PatientCode;
    }

    private sealed record Entry(StudySession Source, string Patient, DateTimeOffset? Started);
}
