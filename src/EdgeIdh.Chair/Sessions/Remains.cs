using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Journal;
using EdgeIdh.Monitoring.Inputs;
using EdgeIdh.Recordings.Idh;

namespace EdgeIdh.Chair.Sessions;

/// <summary>What a quick read finds in the recording of a session that was left open.</summary>
internal sealed class Remains
{
    private readonly List<JournalEntry> _commands = [];
    private int _beforeLastSamples;

    /// <exception cref="BadInputException">Not even its header can be read.</exception>
    public Remains(string path)
    {
        using var recording = new RecordingReplay(path);
        (Path, Header, Sentry) = (path, recording.Header, new Sentry(recording.Header));
        if (!Sentry.NeedsSamples)
            recording.SkipSamples();
        try
        {
            while (recording.TryRead(out SessionInput input))
                Take(input);
        }
        catch (BadInputException error)
        {
            Damage = error.Message;
        }

        (SoundBytes, HasEnded) = (recording.SoundBytes, recording.HasEndMark || Sentry.Monitor.HasEnded);
    }

    public string Path { get; }

    public RecordingHeader Header { get; }

    /// <summary>Already up to date.</summary>
    public Sentry Sentry { get; }

    public long SoundBytes { get; }

    public long Samples { get; private set; }

    public double TimeS => Samples / Header.Layout.RateHz;

    public bool HasEnded { get; }

    /// <summary>What is wrong, if more than a torn tail follows the sound part.</summary>
    public string? Damage { get; }

    public IReadOnlyList<JournalEntry> Commands => _commands;

    /// <summary>The commands after the last sample.</summary>
    public IEnumerable<JournalEntry> LastCommands => _commands.Skip(_beforeLastSamples);

    public ClockMark Clock => _commands.OfType<ClockMark>().LastOrDefault() ?? Numbering.ClockOf(Header);

    private void Take(SessionInput input)
    {
        Sentry.Take(input);
        Samples += input.Samples.Length;
        if (input.Entry is null)
            _beforeLastSamples = _commands.Count;
        else
            _commands.Add(input.Entry);
    }
}
