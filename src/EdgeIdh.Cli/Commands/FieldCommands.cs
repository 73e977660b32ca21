using System.CommandLine;
using EdgeIdh.Hardware.Boards;
using EdgeIdh.Site;

namespace EdgeIdh.Cli.Commands;

/// <summary>A field technician's commands.</summary>
internal static class FieldCommands
{
    public static void AddTo(RootCommand root, IBoard board)
    {
        root.Add(ProvisionCommand.Create());
        root.Add(UsersCommand.Create());
        root.Add(UpdateCommand.Create());
        root.Add(DoctorCommand.Create(board, NetworkTime.IsSet));
        root.Add(CalibrateCommand.Create(board));
        root.Add(SimulateMachineCommand.Create());
        root.Add(SupportCommand.Create());
    }
}
