using EdgeIdh.Chair.Sessions;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Journal;
using EdgeIdh.Monitoring.Inputs;
using EdgeIdh.Monitoring.Safety;
using EdgeIdh.Recordings.Idh;

namespace EdgeIdh.Chair.Recovery;

/// <summary>What a quick read finds in the recording of a session that was left open.</summary>
internal sealed class RecoveredSession
{
    private readonly List<JournalEntry> _entries = [];
    private int _entriesBeforeLastSamples;

    /// <summary>A session of which the disk has nothing.</summary>
    public RecoveredSession(RecordingHeader header)
    {
        Header = header;
        Safety = new SafetyCore(header.Layout, header.Settings.Alarms, header.Settings.Access, emit: _ => { });
    }

    public RecordingHeader Header { get; }

    /// <summary>Null if there is no recording.</summary>
    public string? Path { get; private init; }

    /// <summary>Already up to date. It needs no method, so it catches up in a moment.</summary>
    public SafetyCore Safety { get; }

    public SessionNotes Notes { get; } = new();

    public long SoundBytes { get; private set; }

    public long Samples { get; private set; }

    public double TimeS => Samples / Header.Layout.RateHz;

    public bool HasEnded { get; private set; }

    /// <summary>What is wrong, if more than a torn tail follows the sound part.</summary>
    public string? Damage { get; private set; }

    public IReadOnlyList<JournalEntry> Entries => _entries;

    public IEnumerable<JournalEntry> EntriesAfterLastSample => _entries.Skip(_entriesBeforeLastSamples);

    public ClockMark Clock => _entries.OfType<ClockMark>().LastOrDefault() ?? NumberedMonitor.FirstClockOf(Header);

    /// <exception cref="BadInputException">Not even its header can be read.</exception>
    public static RecoveredSession Read(string path)
    {
        using var recording = new RecordingReplay(path);
        var session = new RecoveredSession(recording.Header) { Path = path };
        if (!session.Safety.NeedsSamples)
            recording.SkipSamples();

        try
        {
            while (recording.TryRead(out SessionInput input))
                session.Take(input);
        }
        catch (BadInputException error)
        {
            session.Damage = error.Message;
        }

        session.SoundBytes = recording.SoundBytes;
        session.HasEnded = recording.HasEndMark || session.Safety.HasEnded;
        return session;
    }

    private void Take(SessionInput input)
    {
        if (input.Entry is { } entry)
        {
            _entries.Add(entry);
            Notes.Add(entry, TimeS);
            Safety.Apply(entry);
            return;
        }

        if (Safety.NeedsSamples)
            Safety.Push(input.Samples);
        else
            Safety.Skip(input.Samples.Length);
        Samples += input.Samples.Length;
        _entriesBeforeLastSamples = _entries.Count;
    }
}
