using EdgeIdh.Hardware.Sampling;
using EdgeIdh.Signals;
using Spectre.Console;
using Spectre.Console.Rendering;

namespace EdgeIdh.Cli.Commands;

/// <summary>The last few seconds of every channel, drawn live in Braille dots.</summary>
internal sealed class Scope(SensorSource source)
{
    private const double ShownS = 5;
    private const char Blank = '\u2800';

    private static readonly TimeSpan DrawEvery = TimeSpan.FromMilliseconds(100);

    // The bit of each dot in a Braille cell, by column and then row.
    private static readonly int[][] Dots = [[0x01, 0x02, 0x04, 0x40], [0x08, 0x10, 0x20, 0x80]];

    private readonly double[][] _shown = [.. source.Layout.Channels.Select(_ => NoTrace(source.Layout.RateHz))];

    /// <summary>
    /// Scales the samples to fill the rows. A column of dots spans its samples' range, so no peak falls between two.
    /// </summary>
    public static string[] Plot(double[] samples, int columns, int rows)
    {
        (double low, double high) = Range(samples);
        double ShareFromTop(double value) => high > low ? (high - value) / (high - low) : 0.5;
        int Height(double value) => (int)Math.Round((4 * rows - 1) * ShareFromTop(value));

        char[][] cells = [.. Enumerable.Range(0, rows).Select(_ => new string(Blank, columns).ToCharArray())];
        for (int x = 0; x < 2 * columns; x++)
        {
            int first = x * samples.Length / (2 * columns);
            int next = (x + 1) * samples.Length / (2 * columns);
            (double least, double most) = Range(samples[first..Math.Min(samples.Length, next + 1)]);
            for (int y = Height(most); double.IsFinite(most) && y <= Height(least); y++)
                cells[y / 4][x / 2] |= (char)Dots[x % 2][y % 4];
        }

        return [.. cells.Select(row => new string(row))];
    }

    public async Task ShowAsync(TimeProvider time, CancellationToken cancellation)
    {
        IAnsiConsole console = Terminal.Output();
        await console.Live(Text.Empty).StartAsync(async live =>
        {
            while (!cancellation.IsCancellationRequested)
            {
                while (source.TryRead(out SampleBlock block) && block.Length > 0)
                    Add(block);
                live.UpdateTarget(Draw(console.Profile.Width, console.Profile.Height));
                await Task.Delay(DrawEvery, time, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
        });
    }

    private static double[] NoTrace(double rateHz) => [.. Enumerable.Repeat(double.NaN, (int)(ShownS * rateHz))];

    private static (double Low, double High) Range(double[] samples)
    {
        double[] known = Array.FindAll(samples, double.IsFinite);
        return known.Length > 0 ? (known.Min(), known.Max()) : (double.NaN, double.NaN);
    }

    private void Add(SampleBlock block)
    {
        foreach ((int c, double[] shown) in _shown.Index())
        {
            int count = Math.Min(block.Length, shown.Length);
            shown.AsSpan(count).CopyTo(shown);
            if (block.IsGap)
                shown.AsSpan(^count).Fill(double.NaN);
            else
                block[c][^count..].CopyTo(shown.AsSpan(^count));
        }
    }

    private Rows Draw(int width, int height)
    {
        List<IRenderable> lines = [new Text($"The last {ShownS} s, each scaled to fit. Ctrl+C stops.", Color.Grey)];
        lines.AddRange(source.Faults.Select(fault => new Text(fault, Color.Yellow)));
        int rows = Math.Max(1, (height - 2 * lines.Count) / _shown.Length - 1);
        foreach ((Channel channel, double[] shown) in source.Layout.Channels.Zip(_shown))
        {
            (double low, double high) = Range(shown);
            string span = double.IsNaN(low)
                ? "no signal"
                : $"{low:G4} to {high:G4} {channel.Unit}, swing {high - low:G3}";
            lines.Add(new Text($"{channel.Name}: {span}", new Style(decoration: Decoration.Bold)));
            lines.Add(new Text(string.Join('\n', Plot(shown, width - 1, rows)), Color.Green));
        }

        return new Rows(lines);
    }
}
