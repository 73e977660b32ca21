using System.CommandLine;

namespace EdgeIdh.Cli.Commands;

internal static class CommandActions
{
    /// <summary>Gives a command work that blocks. It runs on another thread, so that Ctrl+C can cancel it.</summary>
    public static Command Runs(this Command command, Action<ParseResult, CancellationToken> work)
    {
        command.SetAction((parsed, cancellation) => Task.Run(() => work(parsed, cancellation), cancellation));
        return command;
    }
}
