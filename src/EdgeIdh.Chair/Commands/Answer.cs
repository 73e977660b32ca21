using System.IO.Hashing;
using System.Text;
using EdgeIdh.Contracts.Commands;

namespace EdgeIdh.Chair.Commands;

/// <summary>What a chair said to a command. It holds digests, so it is small and says nothing of a patient.</summary>
/// <param name="Id">Stands for the command's id.</param>
/// <param name="Content">Stands for what the command asked.</param>
/// <param name="Error">Null if it was applied.</param>
internal readonly record struct Answer(ulong Id, uint Content, string? Error)
{
    public static Answer To(Command command, string? error) => new(IdOf(command), ContentOf(command), error);

    public static ulong IdOf(Command command) => XxHash64.HashToUInt64(Encoding.UTF8.GetBytes(command.Id!));

    public bool IsTo(Command command) => Content == ContentOf(command);

    private static uint ContentOf(Command command) => XxHash32.HashToUInt32(CommandJson.Write(Essence(command)));

    /// <summary>The same for a command as it was sent, and as its session recorded it.</summary>
    private static Command Essence(Command command) => command switch
    {
        MachineCommand { Reading: { } reading } machine => Essence(DatedInputs.AsCuff(machine, reading)),
        CuffCommand { TimeS: not null } cuff => Essence(cuff with { TimeS = null }),
        SymptomCommand { TimeS: not null } symptom => Essence(symptom with { TimeS = null }),
        ActionCommand { TimeS: not null } action => Essence(action with { TimeS = null }),
        _ => command.WithoutEnvelope() with { By = null },
    };
}
