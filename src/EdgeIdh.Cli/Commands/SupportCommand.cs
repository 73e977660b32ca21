using System.CommandLine;
using EdgeIdh.Cli.Settings;
using EdgeIdh.Site;

namespace EdgeIdh.Cli.Commands;

internal static class SupportCommand
{
    private const string Summary =
        "Collect what a support engineer needs of this chair or gateway, with no key and no patient's data.";

    private static readonly Flag Out = new("--out", "FILE", "The zip file to write")
    {
        DefaultValueFactory = _ => "edgeidh-support.zip",
    };

    public static Command Create()
    {
        var command = new Command("support", Summary);
        command.SetAction(Run);
        return command.With(Out, Flags.Config, Flags.Data);
    }

    private static void Run(ParseResult parsed)
    {
        string path = Flags.NewFile(parsed, Out);

        // The settings are not read as other commands read them, because faulty ones are when a bundle is wanted.
        string? settingsPath = parsed.GetValue(Flags.Config)
            ?? Installed.IfPresent(Installed.ChairSettings)
            ?? Installed.IfPresent(Installed.GatewaySettings);
        var bundle = new SupportBundle(settingsPath, parsed.GetValue(Flags.Data), SupportBundle.Journal());
        string contents = string.Join(", ", bundle.Write(path));
        Console.WriteLine($"Wrote {path}: {contents}. Each is plain text, so you can read it before you send it.");
    }
}
