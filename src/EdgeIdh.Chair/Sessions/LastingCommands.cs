using System.Runtime.InteropServices;
using System.Text.Json;
using EdgeIdh.Chair.Commands;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Journal;

namespace EdgeIdh.Chair.Sessions;

/// <summary>
/// The commands that a session's state rests on, in a form that can be applied again later. Acknowledgements and
/// pauses are left out: applied late, they would silence an alarm that nobody has seen.
/// </summary>
internal sealed class LastingCommands
{
    // Some hundreds of commands. A checkpoint must fit in one message.
    private const int MostBytes = 40_000;

    private static readonly TimeSpan SameTimeWithin = TimeSpan.FromSeconds(1);

    private readonly List<Command> _commands = [];
    private JsonElement[]? _json;

    /// <summary>For a checkpoint. If they are too many, the start and the newest.</summary>
    public IReadOnlyList<JsonElement> Json => _json ??= Encode();

    /// <param name="timeS">The session's time when it was applied.</param>
    public void Add(JournalEntry entry, double timeS)
    {
        bool isPassing =
            entry is AcknowledgeCommand or PauseAudioCommand or HistoryCommand { Settings: null } or StopCommand;
        if (isPassing || entry is not Command command)
            return;

        _commands.Add(Dated(command.WithoutEnvelope(), timeS));
        _json = null;
    }

    /// <summary>Whether a reading with this one's time and pressures has been entered.</summary>
    public bool HasReading(CuffCommand cuff) => _commands.OfType<CuffCommand>().Any(known =>
        (known.Time - cuff.Time)?.Duration() < SameTimeWithin
        && known.SystolicMmHg == cuff.SystolicMmHg
        && known.DiastolicMmHg == cuff.DiastolicMmHg);

    /// <summary>Those of a checkpoint's commands that the session has not had.</summary>
    public List<Command> MissingOf(IEnumerable<JsonElement> checkpoint)
    {
        List<Command> missing = [.. checkpoint.Select(TryDecode).OfType<Command>()];
        bool isInStep = _commands.Zip(missing).All(pair => pair.First == pair.Second);
        foreach (Command known in _commands)
            missing.Remove(known);

        // Something was entered since the restart, so a number may now mean another reading.
        if (!isInStep)
            missing.RemoveAll(GoesByNumber);
        return missing;
    }

    private static Command Dated(Command command, double timeS) => command switch
    {
        CuffCommand { TimeS: null, Replaces: null } cuff => cuff with { TimeS = timeS },
        ActionCommand { TimeS: null } action => action with { TimeS = timeS },
        SymptomCommand { TimeS: null } symptom => symptom with { TimeS = timeS },
        _ => command,
    };

    private static bool GoesByNumber(Command command) =>
        command is OverrideCuffCommand or CuffCommand { Replaces: not null } or WithdrawActionCommand;

    private static JsonElement ToJson(Command command) => JsonElement.Parse(JournalJson.Write(command));

    private static int BytesOf(JsonElement json) => JsonMarshal.GetRawUtf8Value(json).Length;

    private static JournalEntry? TryDecode(JsonElement json)
    {
        try
        {
            return JournalJson.Read(json);
        }
        catch (BadInputException)
        {
            return null;
        }
    }

    private JsonElement[] Encode()
    {
        JsonElement[] all = [.. _commands.Select(ToJson)];
        if (all.Sum(BytesOf) <= MostBytes)
            return all;

        Stack<JsonElement> newest = new();
        int bytes = 0;
        for (int i = all.Length - 1; i > 0 && bytes + BytesOf(all[i]) <= MostBytes; i--)
        {
            bytes += BytesOf(all[i]);
            if (!GoesByNumber(_commands[i]))
                newest.Push(all[i]);
        }

        return [all[0], .. newest];
    }
}
