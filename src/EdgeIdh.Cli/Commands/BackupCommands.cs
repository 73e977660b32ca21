using System.CommandLine;
using EdgeIdh.Cli.Settings;
using EdgeIdh.Contracts;
using EdgeIdh.Gateway.Settings;

namespace EdgeIdh.Cli.Commands;

internal static class BackupCommands
{
    public static Command Backup() => Create(
        new Command("backup", "Copy a gateway's SQLite store to a file. The gateway may be running."),
        fileDescription: "The file to write",
        postgresTool: "pg_dump",
        (dataPath, file) => Gateway.Store.Backup.Write(dataPath, file));

    public static Command Restore() => Create(
        new Command("restore", "Make a gateway's SQLite store from a backup."),
        fileDescription: "A file that 'backup' wrote",
        postgresTool: "pg_restore",
        (dataPath, file) => Gateway.Store.Backup.Restore(file, dataPath));

    private static Command Create(
        Command command, string fileDescription, string postgresTool, Action<string, string> run)
    {
        var file = new Argument<string>("FILE") { Description = fileDescription };
        command.Add(file);
        command.With(Flags.Config, GatewayCommand.Data);
        command.SetAction(parsed =>
        {
            GatewaySettings settings = GatewayCommand.StoreSettings(parsed);
            if (settings.Database is not null)
                throw new BadInputException($"These settings keep the store in PostgreSQL. Use {postgresTool}.");
            run(settings.DataPath, parsed.GetRequiredValue(file));
        });
        return command;
    }
}
