using EdgeIdh.Contracts;
using EdgeIdh.Formats.Tables;
using EdgeIdh.Signals;

namespace EdgeIdh.Formats.Roles;

/// <summary>Which of a file's channels fills each role: as asked, else as the file says, else by its name.</summary>
public sealed class RoleMap
{
    /// <summary>The channel to ask for when a role should stay empty.</summary>
    public const string None = "none";

    /// <summary>A channel that is no faster holds a figure for each beat or minute, whatever it is called.</summary>
    private const double FastestFigureHz = 5;

    private readonly string _path;
    private readonly ISignalFile _file;
    private readonly IReadOnlyList<FileChannel> _all;
    private readonly IReadOnlyDictionary<Role, string> _asked;
    private readonly SortedDictionary<Role, int> _channels = [];
    private readonly List<string> _notes = [];

    public RoleMap(string path, ISignalFile file, IReadOnlyDictionary<Role, string> asked)
    {
        _path = path;
        _file = file;
        _all = file.Channels;
        _asked = asked;
        ILookup<Role?, int> named = Candidates().ToLookup(i => RoleOf(_all[i]));
        foreach (Role role in Enum.GetValues<Role>().Where(role => asked.GetValueOrDefault(role) != None))
        {
            int? found = asked.TryGetValue(role, out string? name) ? Find(name) : Guess(role, [.. named[role]]);
            if (found is { } index)
                Fill(role, index);
        }

        if (file is IRowFile { Kind: not RowKind.Beats })
            return;

        CuffChannel = Unused().Cast<int?>().FirstOrDefault(i => IsCuffs(_all[i!.Value]));
        NoteUnusedPressures();
    }

    /// <summary>The index of a channel that holds a cuff's systolic readings, if there is one.</summary>
    public int? CuffChannel { get; }

    /// <summary>The index of each filled role's channel.</summary>
    public IReadOnlyDictionary<Role, int> Channels => _channels;

    public IReadOnlyList<string> Notes => _notes;

    /// <summary>A choice that must be made before the file can be analysed, or null.</summary>
    public string? Ambiguity { get; private set; }

    private IEnumerable<int> Indices => Enumerable.Range(0, _all.Count);

    /// <summary>True when a channel is known to come from another kind of sensor than the role's.</summary>
    public static bool IsStandIn(Role role, FileChannel channel) =>
        channel.StandIn || (RoleOf(channel) is { } own && own != role);

    /// <summary>The channels to analyse.</summary>
    /// <param name="reopen">Opens the file afresh, to look at the values of a pressure that has no unit.</param>
    /// <param name="notes">Gains how each pressure's unit was taken.</param>
    /// <exception cref="BadInputException">
    /// There is none, a choice is open, or a pressure's unit is unknown.
    /// </exception>
    public RoleChannel[] Choose(Func<ISignalFile> reopen, List<string> notes)
    {
        if (_all.Count == 0)
            throw new BadInputException($"{_path}: it holds only annotations. Name the file with the signals.");
        if (Ambiguity is not null)
            throw new BadInputException($"{_path}: {Ambiguity}");
        if (_channels.Count == 0 && CuffChannel is null)
        {
            throw new BadInputException(
                $"{_path}: none of its channels ({List(Indices)}) has a known role. "
                + $"Say which is which with --map ROLE=CHANNEL, where ROLE is one of: {Names.All<Role>()}.");
        }

        List<RoleChannel> chosen = [];
        foreach ((Role role, int index) in _channels)
        {
            string statedUnit = ColumnName.Split(_asked.GetValueOrDefault(role, "")).Unit;
            chosen.Add(RoleChannel.Of(_path, role, index, _all[index], statedUnit, notes));
        }

        PressureScale.Check(_path, chosen, reopen);
        return [.. chosen];
    }

    private static Role? RoleOf(FileChannel channel) =>
        channel.Role ?? (IsCuffs(channel) ? null : RoleNames.Guess(channel.Name));

    private static bool IsCuffs(FileChannel channel)
    {
        PressureName name = PressureName.Of(channel.Name);
        bool isNowAndThen = channel.IsSparse && (name.IsCuff || name.IsVague) && name.HoldsWholeReadings;
        return isNowAndThen || (name.IsCuff && name.MayBeCuffs(PressurePart.Systolic));
    }

    private string List(IEnumerable<int> indices) =>
        Cell.Shown(string.Join(", ", indices.Select(i => _all[i].Name)), 400);

    private IEnumerable<int> Unused() => Indices.Except(_channels.Values);

    /// <summary>Slow channels with a wave's name are left out, unless the file has nothing else to go by.</summary>
    private int[] Candidates()
    {
        bool IsSlowWave(int i) => RoleOf(_all[i]) is Role.Abp or Role.Ppg or Role.Ecg or Role.Ring
            && (_file is IRowFile || _all[i].RateHz(_file.FrameRateHz) <= FastestFigureHz);

        int[] rest = [.. Indices.Where(i => !IsSlowWave(i))];
        bool hasOthers = _file is IRowFile || rest.Any(i => RoleOf(_all[i]) is not null || IsCuffs(_all[i]));
        return hasOthers ? rest : [.. Indices];
    }

    private void Fill(Role role, int index)
    {
        _channels[role] = index;
        if (IsStandIn(role, _all[index]))
        {
            _notes.Add(
                $"{_all[index].Name} is a stand-in for {role.Name()}: "
                + $"its results say nothing of a real {role.Name()} signal.");
        }
    }

    private int? Guess(Role role, int[] candidates)
    {
        // ABP is a better guess than ABP_Raw, and that than BP.
        if (role is Role.Abp or Role.Sbp && candidates.Length > 1)
        {
            PressureName Name(int i) => PressureName.Of(_all[i].Name);
            candidates =
                [.. candidates.GroupBy(i => (Name(i).IsVague, Name(i).HasOrnaments)).MinBy(alike => alike.Key)!];
        }

        if (candidates.Length <= 1)
            return candidates is [var only] ? only : null;

        string names = List(candidates);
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

    /// <summary>
    /// No alarm watches a pressure that has no role, and whoever relies on the result must know that.
    /// </summary>
    private void NoteUnusedPressures()
    {
        bool isWatched = _channels.ContainsKey(Role.Abp) || _channels.ContainsKey(Role.Sbp) || CuffChannel is not null;
        bool LooksLikeOne(FileChannel channel)
        {
            // The diastolic and the mean that go with a watched pressure are no news.
            PressureName name = PressureName.Of(channel.Name);
            bool isCompanion = isWatched && name.Part is PressurePart.Diastolic or PressurePart.Mean;
            return !isCompanion && (name.IsSuggestive || PressureUnit.MmHgPer(channel.Name, channel.Unit) is not null);
        }

        int[] unused = [.. Unused().Where(i => i != CuffChannel && LooksLikeOne(_all[i]))];
        if (unused.Length > 0 && Ambiguity is null)
        {
            _notes.Add(
                $"No alarm watches {List(unused)}, which may be a pressure. If it is the patient's, give "
                + "--map abp=CHANNEL for a wave or --map sbp=CHANNEL for systolic values.");
        }
    }

    /// <summary>By exact name, then in any letter case, then less its unit, then by position from 1.</summary>
    private int Find(string asked)
    {
        string bare = ColumnName.Split(asked).Name;
        Func<string, bool>[] tests =
        [
            name => name == asked,
            name => ColumnName.Key(name) == ColumnName.Key(asked),
            name => name == bare,
            name => ColumnName.Key(name) == ColumnName.Key(bare),
        ];
        foreach (Func<string, bool> matches in tests)
        {
            int[] found = [.. Indices.Where(i => matches(_all[i].Name))];
            if (found is [var only])
                return only;
            if (found.Length > 1)
            {
                throw new BadInputException(
                    $"{_path}: several channels are called {asked}. Give --map its position, counted from 1.");
            }
        }

        if (int.TryParse(bare, out int position) && position >= 1 && position <= _all.Count)
            return position - 1;
        throw new BadInputException($"{_path}: there is no channel {asked}. Give --map one of: {List(Indices)}.");
    }
}
