using EdgeIdh.Contracts;
using Microsoft.Extensions.Logging;
using Spectre.Console;

namespace EdgeIdh.Cli;

internal static class Terminal
{
    /// <summary>Text from a file or the network, with nothing left in it that a terminal would act on.</summary>
    public static string Printable(string text) => text.OnOneLine();

    /// <summary>Standard output. A pipe has no width, so lines are not wrapped for it.</summary>
    public static IAnsiConsole Output()
    {
        var plain = new AnsiConsoleSettings { Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false } };
        IAnsiConsole console = AnsiConsole.Create(plain);
        if (Console.IsOutputRedirected || console.Profile.Width < 20)
            console.Profile.Width = 200;
        return console;
    }

    /// <summary>A table whose columns of words are followed by columns of figures.</summary>
    public static Table Table(string[] wordHeadings, IEnumerable<string> figureHeadings, IEnumerable<string[]> rows)
    {
        Table table = new Table().Border(TableBorder.Simple).AddColumns(wordHeadings);
        foreach (string heading in figureHeadings)
            table.AddColumn(heading, column => column.RightAligned());
        foreach (string[] cells in rows)
            table.AddRow(cells.Select(cell => new Text(Printable(cell))));
        return table;
    }

    /// <summary>A service's log, a line to an entry. The host's own would repeat a failure told at exit.</summary>
    public static void LogTo(ILoggingBuilder logging) => logging
        .AddSimpleConsole(options =>
        {
            options.SingleLine = true;
            options.TimestampFormat = "HH:mm:ss ";
            options.UseUtcTimestamp = true;
        })
        .AddFilter("Microsoft", LogLevel.None)
        .AddFilter("Microsoft.AspNetCore.Server.Kestrel", LogLevel.Error);

    /// <summary>Prints each note that is not null.</summary>
    public static void Notes(params IEnumerable<string?> notes)
    {
        foreach (string note in notes.OfType<string>())
            Console.Error.WriteLine($"note: {Printable(note)}");
    }

    public static void Complain(string problem) => Console.Error.WriteLine($"edgeidh: {Printable(problem)}");
}
