using System.CommandLine;
using EdgeIdh.Cli.Settings;
using EdgeIdh.Contracts;
using EdgeIdh.Site;

namespace EdgeIdh.Cli.Commands;

internal static class SupportCommand
{
    public static Command Create()
    {
        var output = new Option<string>("--out") { HelpName = "FILE", Description = "The zip file to write", DefaultValueFactory = _ => "edgeidh-support.zip" };
        var command = new Command("support", "Collect what a support engineer needs of this chair or gateway, with no key and no patient's data.") { output, Flags.Config, Flags.Data };
        command.SetAction(parsed =>
        {
            string path = parsed.GetRequiredValue(output);
            if (path.Length == 0 || Path.Exists(path) || !Directory.Exists(Path.GetDirectoryName(Path.GetFullPath(path))))
                throw new BadInputException($"--out {path}: give the name of a new file, in a folder that exists.");

            // The settings are not read as other commands read them, because faulty ones are when a bundle is wanted.
            string? chair = Installed.IfPresent(Installed.ChairSettings), gateway = Installed.IfPresent(Installed.GatewaySettings);
            string? settings = parsed.GetValue(Flags.Config) ?? chair ?? gateway;
            var bundle = new SupportBundle(settings, parsed.GetValue(Flags.Data), SupportBundle.Journal());
            Console.WriteLine($"Wrote {path}: {string.Join(", ", bundle.Write(path))}. Each is plain text, so you can read it before you send it.");
        });
        return command;
    }
}
