using EdgeIdh.Contracts;
using EdgeIdh.Formats.Tables;
using EdgeIdh.Signals;

namespace EdgeIdh.Formats;

/// <summary>Which of a file's channels fills each role: as asked, else as the file says, else guessed from its name.</summary>
public sealed class RoleMap
{
    /// <summary>The channel to ask for when a role should stay empty.</summary>
    public const string None = "none";

    private readonly SortedDictionary<Role, int> _channels = [];
    private readonly List<string> _notes = [];

    public RoleMap(string path, IReadOnlyList<FileChannel> channels, IReadOnlyDictionary<Role, string> asked)
    {
        Role?[] guesses = [.. channels.Select(RoleOf)];
        foreach (Role role in Enum.GetValues<Role>().Where(role => asked.GetValueOrDefault(role) != None))
        {
            int[] named = [.. Enumerable.Range(0, channels.Count).Where(i => guesses[i] == role)];
            string names = List(named.Select(i => channels[i]));
            if (asked.TryGetValue(role, out string? name))
            {
                _channels[role] = Find(path, channels, name);
            }
            else if (named.Length == 1)
            {
                _channels[role] = named[0];
            }
            else if (named.Length > 1 && role == Role.Ecg)
            {
                _channels[role] = named.FirstOrDefault(i => RoleNames.IsLeadII(channels[i].Name), named[0]);
                _notes.Add($"Of the ECG leads {names}, {channels[_channels[role]].Name} is used. Choose another with --map ecg=CHANNEL.");
            }
            else if (named.Length > 1)
            {
                _notes.Add($"{names} could each be {role.Name()}. Choose one with --map {role.Name()}=CHANNEL.");
                Ambiguity ??= _notes[^1];
            }

            if (_channels.TryGetValue(role, out int index) && IsStandIn(role, channels[index]))
                _notes.Add($"{channels[index].Name} is a stand-in for {role.Name()}: its results say nothing of a real {role.Name()} signal.");
        }
    }

    /// <summary>The index of each filled role's channel.</summary>
    public IReadOnlyDictionary<Role, int> Channels => _channels;

    public IReadOnlyList<string> Notes => _notes;

    /// <summary>A choice that must be made before the file can be analysed, or null.</summary>
    public string? Ambiguity { get; }

    /// <summary>True when a channel is known to come from another kind of sensor than the role's.</summary>
    public static bool IsStandIn(Role role, FileChannel channel) => channel.StandIn || (RoleOf(channel) is { } own && own != role);

    internal static string List(IEnumerable<FileChannel> channels) => Table.Shown(string.Join(", ", channels.Select(channel => channel.Name)), 400);

    private static Role? RoleOf(FileChannel channel) => channel.Role ?? RoleNames.Guess(channel.Name);

    /// <summary>By exact name, then in any letter case, then less its unit, then by position from 1.</summary>
    private static int Find(string path, IReadOnlyList<FileChannel> channels, string name)
    {
        List<string> names = [.. channels.Select(channel => channel.Name)];
        foreach (Func<string, bool> matches in (Func<string, bool>[])[other => other == name, other => ColumnName.Key(other) == ColumnName.Key(name), other => other == ColumnName.Split(name).Name])
        {
            if (names.Count(matches) > 1)
                throw new BadInputException($"{path}: several channels are called {name}. Give --map the position of the one you mean, from 1.");
            if (names.Any(matches))
                return names.FindIndex(other => matches(other));
        }

        return int.TryParse(name, out int position) && position >= 1 && position <= names.Count
            ? position - 1
            : throw new BadInputException($"{path}: there is no channel {name}. Give --map one of: {List(channels)}.");
    }
}
