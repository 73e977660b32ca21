using System.CommandLine;

namespace EdgeIdh.Cli.Commands;

/// <summary>The gateway, and the commands that work on its store.</summary>
internal static class GatewayCommands
{
    public static void AddTo(RootCommand root)
    {
        root.Add(GatewayCommand.Create());
        root.Add(PatientsCommand.Create());
        root.Add(StudyCommand.Create());
        root.Add(BackupCommands.Backup());
        root.Add(BackupCommands.Restore());
    }
}
