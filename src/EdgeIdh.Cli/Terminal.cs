using EdgeIdh.Contracts;
using Microsoft.Extensions.Logging;
using Spectre.Console;

namespace EdgeIdh.Cli;

internal static class Terminal
{
    /// <summary>Text from a file or the network, with nothing left in it that a terminal would act on.</summary>
    public static string Printable(string text) => string.Concat(text.Select(c => char.IsControl(c) ? ' ' : c));

    /// <summary>Standard output. A pipe has no width, so lines are not wrapped for it.</summary>
    public static IAnsiConsole Output()
    {
        IAnsiConsole console = AnsiConsole.Create(new AnsiConsoleSettings { Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false } });
        if (Console.IsOutputRedirected || console.Profile.Width < 20)
            console.Profile.Width = 200;
        return console;
    }

    /// <summary>A service's log, a line to an entry. The host's own entries would repeat, with a stack, a failure that is told once at exit.</summary>
    public static void LogTo(ILoggingBuilder logging) => logging
        .AddSimpleConsole(options => (options.SingleLine, options.TimestampFormat, options.UseUtcTimestamp) = (true, "HH:mm:ss ", true))
        .AddFilter("Microsoft", LogLevel.None)
        .AddFilter("Microsoft.AspNetCore.Server.Kestrel", LogLevel.Error);

    public static void Notes(IEnumerable<string> notes)
    {
        foreach (string note in notes)
            Console.Error.WriteLine($"note: {Printable(note)}");
    }
}
