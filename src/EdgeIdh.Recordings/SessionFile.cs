using EdgeIdh.Contracts;
using EdgeIdh.Formats;
using EdgeIdh.Formats.Cuff;
using EdgeIdh.Formats.Roles;
using EdgeIdh.Monitoring;
using EdgeIdh.Monitoring.Inputs;
using EdgeIdh.Recordings.Idh;
using EdgeIdh.Signals;

namespace EdgeIdh.Recordings;

/// <summary>Any signal file, with its roles chosen and its cuff log beside it, as a session's feed.</summary>
public sealed class SessionFile : ISessionFeed
{
    private readonly string _path;
    private readonly InputOptions _options;
    private readonly ISignalFile _file;
    private readonly RoleMap _roles;
    private readonly ISessionFeed _feed;
    private readonly List<string> _notes = [];

    /// <exception cref="BadInputException">The file or the options cannot be used.</exception>
    public SessionFile(string path, InputOptions options)
    {
        _path = path;
        _options = options;
        _file = InputFiles.OpenSignals(path, options);
        try
        {
            Paths = [.. _file.DataPaths.Prepend(path).Where(File.Exists)];
            Start = options.Start ?? _file.Start;
            _roles = new RoleMap(path, _file, options.Map);
            _feed = OpenFeed();
            CheckLayout();
            if (ReadCuff() is { } cuff)
                _feed = new CuffedFeed(new MachineLogFeed(_feed, cuff.Machine), cuff);
        }
        catch
        {
            _file.Dispose();
            throw;
        }
    }

    public SignalLayout Layout => _feed.Layout;

    /// <summary>Every file that the signals come from.</summary>
    public IReadOnlyList<string> Paths { get; }

    /// <summary>The clock at the first sample, if it is known.</summary>
    public ClockTime? Start { get; }

    /// <summary>What our own recording says of itself; null for any other file.</summary>
    public RecordingHeader? Header => (_file as RecordingReader)?.Header;

    /// <summary>What was assumed or passed over so far.</summary>
    public IReadOnlyList<string> Notes => [.. IsCuffLog ? [] : _roles.Notes, .. _file.Notes, .. _notes];

    private bool IsCuffLog => _file is IRowFile { Kind: RowKind.CuffLog };

    public bool TryRead(out SessionInput input) => _feed.TryRead(out input);

    public void RequestCuffReading()
    {
    }

    public void Dispose() => _file.Dispose();

    private ISessionFeed OpenFeed()
    {
        switch (_file)
        {
            case IRowFile { Kind: RowKind.CuffTable }:
                throw new BadInputException(
                    $"{_path}: this table holds the pressures of several patients or sessions. "
                    + "Give it to 'evaluate' or 'train', or save one session's rows.");
            case IRowFile { Kind: RowKind.CuffLog } log:
                return new SourceFeed(new RowSource(log, null));
            case IRowFile beats:
                return new SourceFeed(new RowSource(beats, _roles.Choose(Reopen, _notes).SingleOrDefault()));
            case RecordingReader recording:
                // A chair with only a cuff records no channel.
                RoleChannel[] chosen = recording.Channels.Count == 0 ? [] : _roles.Choose(Reopen, _notes);
                return new RecordingFeed(
                    recording, new FileSource(recording, chosen), withCuff: _options.CuffPath is null);
            default:
                return new SourceFeed(new FileSource(_file, _roles.Choose(Reopen, _notes)));
        }
    }

    /// <summary>From the cuff file if one is given, else from the file itself if it has readings.</summary>
    private CuffLog? ReadCuff()
    {
        string? cuffPath = _options.CuffPath ?? (IsCuffLog ? _path : null);
        if (cuffPath is not null)
        {
            if (_roles.CuffChannel is { } replaced)
                _notes.Add($"The cuff file's readings are used in place of {_file.Channels[replaced].Name}.");
            return CuffLog.Read(cuffPath, Start, _options.Tables, _notes, isAlone: cuffPath == _path);
        }

        if (_roles.CuffChannel is not { } systolic)
            return null;

        using ISignalFile again = Reopen();
        return CuffChannels.Read(_path, again, systolic, _notes);
    }

    private ISignalFile Reopen() => SignalFiles.Reopen(_file, () => InputFiles.OpenSignals(_path, _options));

    private void CheckLayout()
    {
        if (SessionMonitor.Unsuitable(_feed.Layout) is { } why)
        {
            throw new BadInputException(
                $"{_path}: {why}. Check the file's time column or rate; "
                + "--rate HZ sets a table's, and --time-unit the unit of its times.");
        }
    }
}
