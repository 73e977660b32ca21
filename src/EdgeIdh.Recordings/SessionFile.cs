using EdgeIdh.Contracts;
using EdgeIdh.Formats;
using EdgeIdh.Formats.Tables;
using EdgeIdh.Monitoring;
using EdgeIdh.Monitoring.Inputs;
using EdgeIdh.Recordings.Idh;
using EdgeIdh.Signals;

namespace EdgeIdh.Recordings;

/// <summary>Any signal file, with its roles chosen and its cuff log beside it, as a session's feed.</summary>
public sealed class SessionFile : ISessionFeed
{
    private readonly string _path;
    private readonly ISignalFile _file;
    private readonly RoleMap _roles;
    private readonly ISessionFeed _feed;
    private readonly List<string> _notes = [];

    /// <exception cref="BadInputException">The file or the options cannot be used.</exception>
    public SessionFile(string path, InputOptions options)
    {
        (_path, _file) = (path, InputFiles.OpenSignals(path, options));
        try
        {
            Paths = [.. _file.DataPaths.Prepend(path).Where(File.Exists)];
            Start = options.Start ?? InputFiles.StartOf(_file);
            _roles = new RoleMap(path, _file.Channels, options.Map);
            _feed = Feed(withOwnCuff: options.CuffPath is null);
            if (SessionMonitor.Unsuitable(_feed.Layout) is { } why)
                throw new BadInputException($"{path}: {why}. Check the file's time column or rate; --rate HZ sets a table's, and --time-unit the unit of its times.");

            if ((options.CuffPath ?? (IsCuffLog ? path : null)) is { } cuffPath)
                _feed = new CuffedFeed(_feed, CuffLog.Read(cuffPath, Start, options.Tables, _notes, isAlone: cuffPath == path));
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

    private ISessionFeed Feed(bool withOwnCuff) => _file switch
    {
        IRowFile { Kind: RowKind.CuffTable } => throw new BadInputException($"{_path}: this table holds the cuff readings of many sessions. Give it to 'evaluate' or 'train', or save one session's rows."),
        IRowFile { Kind: RowKind.CuffLog } rows => new SourceFeed(new RowSource(rows, null)),
        IRowFile rows => new SourceFeed(new RowSource(rows, Chosen().Single())),
        RecordingReader recording => new RecordingFeed(recording, new FileSource(_file, Chosen()), withOwnCuff),
        _ => new SourceFeed(new FileSource(_file, Chosen())),
    };

    private RoleChannel[] Chosen()
    {
        if (_file.Channels.Count == 0)
            return _file is RecordingReader ? [] : throw new BadInputException($"{_path}: it holds annotations and no signal. Name the file with the signals.");
        if (_roles.Ambiguity is not null)
            throw new BadInputException($"{_path}: {_roles.Ambiguity}");
        if (_roles.Channels.Count == 0)
        {
            throw new BadInputException(
                $"{_path}: none of its channels ({RoleMap.List(_file.Channels)}) has a known role. Say which is which with --map ROLE=CHANNEL, where ROLE is one of: {Names.All<Role>()}.");
        }

        RoleChannel[] chosen = [.. _roles.Channels.Select(pair => RoleChannel.Of(_path, pair.Key, pair.Value, _file.Channels[pair.Value]))];
        foreach ((Role role, _, FileChannel channel, double scale) in chosen.Where(each => each.Role is not (Role.Ring or Role.Ppg or Role.Ecg)))
        {
            if (scale != 1)
                _notes.Add($"{channel.Name} is converted to mmHg, at {scale:G6} to each of its units.");
            else if (channel.Unit.Length > 0 && PressureUnit.MmHgPer(channel.Unit) is null)
                _notes.Add($"{channel.Name} is marked {channel.Unit}, and its values are taken as mmHg. If they are not, leave it out with --map {role.Name()}=none.");
        }

        return chosen;
    }
}
