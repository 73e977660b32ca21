using EdgeIdh.Contracts;
using EdgeIdh.Formats.Tables;
using EdgeIdh.Signals;

namespace EdgeIdh.Formats.Roles;

/// <summary>Which of a file's channels fills each role: as asked, else as the file says, else by its name.</summary>
public sealed class RoleMap
{
    /// <summary>The channel to ask for when a role should stay empty.</summary>
    public const string None = "none";

    private readonly string _path;
    private readonly IReadOnlyList<FileChannel> _all;
    private readonly SortedDictionary<Role, int> _channels = [];
    private readonly List<string> _notes = [];

    public RoleMap(string path, IReadOnlyList<FileChannel> channels, IReadOnlyDictionary<Role, string> asked)
    {
        _path = path;
        _all = channels;
        ILookup<Role?, int> named = Enumerable.Range(0, channels.Count).ToLookup(i => RoleOf(channels[i]));
        foreach (Role role in Enum.GetValues<Role>().Where(role => asked.GetValueOrDefault(role) != None))
        {
            int? found = asked.TryGetValue(role, out string? name) ? Find(name) : Guess(role, [.. named[role]]);
            if (found is not { } index)
                continue;

            _channels[role] = index;
            if (IsStandIn(role, channels[index]))
            {
                _notes.Add(
                    $"{channels[index].Name} is a stand-in for {role.Name()}: "
                    + $"its results say nothing of a real {role.Name()} signal.");
            }
        }
    }

    /// <summary>The index of each filled role's channel.</summary>
    public IReadOnlyDictionary<Role, int> Channels => _channels;

    public IReadOnlyList<string> Notes => _notes;

    /// <summary>A choice that must be made before the file can be analysed, or null.</summary>
    public string? Ambiguity { get; private set; }

    /// <summary>True when a channel is known to come from another kind of sensor than the role's.</summary>
    public static bool IsStandIn(Role role, FileChannel channel) =>
        channel.StandIn || (RoleOf(channel) is { } own && own != role);

    /// <summary>The channels to analyse.</summary>
    /// <param name="notes">Gains how each pressure's unit was taken.</param>
    /// <exception cref="BadInputException">There is none, a choice is open, or a pressure is not calibrated.</exception>
    public RoleChannel[] Choose(List<string> notes)
    {
        if (_all.Count == 0)
            throw new BadInputException($"{_path}: it holds annotations and no signal. Name the file with the signals.");
        if (Ambiguity is not null)
            throw new BadInputException($"{_path}: {Ambiguity}");
        if (_channels.Count == 0)
        {
            throw new BadInputException(
                $"{_path}: none of its channels ({List(_all)}) has a known role. "
                + $"Say which is which with --map ROLE=CHANNEL, where ROLE is one of: {Names.All<Role>()}.");
        }

        return [.. _channels.Select(pair => RoleChannel.Of(_path, pair.Key, pair.Value, _all[pair.Value], notes))];
    }

    private static string List(IEnumerable<FileChannel> channels) =>
        Table.Shown(string.Join(", ", channels.Select(channel => channel.Name)), 400);

    private static Role? RoleOf(FileChannel channel) => channel.Role ?? RoleNames.Guess(channel.Name);

    private int? Guess(Role role, int[] candidates)
    {
        if (candidates.Length <= 1)
            return candidates is [var only] ? only : null;

        string names = List(candidates.Select(i => _all[i]));
        if (role == Role.Ecg)
        {
            int lead = candidates.FirstOrDefault(i => RoleNames.IsLeadII(_all[i].Name), candidates[0]);
            _notes.Add($"Of the ECG leads {names}, {_all[lead].Name} is used. Choose another with --map ecg=CHANNEL.");
            return lead;
        }

        _notes.Add($"{names} could each be {role.Name()}. Choose one with --map {role.Name()}=CHANNEL.");
        Ambiguity ??= _notes[^1];
        return null;
    }

    /// <summary>By exact name, then in any letter case, then less its unit, then by position from 1.</summary>
    private int Find(string asked)
    {
        Func<string, bool>[] tests =
        [
            name => name == asked,
            name => ColumnName.Key(name) == ColumnName.Key(asked),
            name => name == ColumnName.Split(asked).Name,
        ];
        foreach (Func<string, bool> matches in tests)
        {
            int[] found = [.. Enumerable.Range(0, _all.Count).Where(i => matches(_all[i].Name))];
            if (found is [var only])
                return only;
            if (found.Length > 1)
            {
                throw new BadInputException(
                    $"{_path}: several channels are called {asked}. Give --map the position of the one you mean, from 1.");
            }
        }

        if (int.TryParse(asked, out int position) && position >= 1 && position <= _all.Count)
            return position - 1;
        throw new BadInputException($"{_path}: there is no channel {asked}. Give --map one of: {List(_all)}.");
    }
}
