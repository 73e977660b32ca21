using System.CommandLine;
using EdgeIdh.Cli.Commands;
using EdgeIdh.Hardware;
using EdgeIdh.Hardware.Sampling;
using EdgeIdh.Tests.Hardware.Emulators;

namespace EdgeIdh.Tests.Hardware;

/// <summary>Drivers and commands on an emulated board.</summary>
internal static class Rig
{
    /// <summary>Every role on its own channel, scaled so that a sample's value is its volts.</summary>
    public static HardwareSettings FiveInVolts { get; } = new()
    {
        Inputs = [.. Enumerable.Range(0, 5).Select(i => new InputSettings((Role)i, i) { ZeroV = 0, UnitsPerV = 1, LowestV = -99, HighestV = 99 })],
    };

    /// <summary>A wave that tells which channel a sample is of, and when it was taken: a millisecond is at most 1.3 mV.</summary>
    public static double Telltale(int channel, double timeS) => 0.4 + 0.6 * channel + 0.2 * Math.Sin(Math.Tau * timeS * (1 - 0.137 * channel));

    public static byte[] Hex(string bytes) => Convert.FromHexString(bytes.Replace(" ", "", StringComparison.Ordinal));

    /// <summary>Polls on this thread until a time.</summary>
    /// <returns>Each scan's values, or null for one that was lost.</returns>
    public static List<double[]?> Sample(EmulatedBoard board, HardwareSettings settings, double untilS, Action<Acquisition>? afterPoll = null)
    {
        using var sensors = new Sensors(board, settings);
        var acquisition = new Acquisition(sensors.Converter, board);
        List<double[]?> scans = [];
        while (board.NowS < untilS)
        {
            board.Sleep(acquisition.Poll());
            afterPoll?.Invoke(acquisition);
            while (acquisition.Buffer.TryTake(out SampleBlock block))
            {
                double[] ScanAt(int i) => [.. sensors.Inputs.Select((input, c) => input.Steps.ToUnits(block[c][i]))];
                scans.AddRange(Enumerable.Range(0, block.Length).Select(i => block.IsGap ? null : ScanAt(i)));
            }
        }

        return scans;
    }

    public static List<(int At, int Length)> Gaps(this IReadOnlyList<double[]?> scans) =>
        [.. Enumerable.Range(0, scans.Count).Where(i => scans[i] is null && (i == 0 || scans[i - 1] is not null))
            .Select(i => (i, scans.Skip(i).TakeWhile(scan => scan is null).Count()))];

    /// <summary>How far any sample is from the telltale's value at its place in the stream.</summary>
    public static double WorstV(this IReadOnlyList<double[]?> scans, double rateHz = 1000, double firstS = 0) =>
        scans.SelectMany((scan, i) => (scan ?? []).Select((volts, c) => Math.Abs(volts - Telltale(c, firstS + i / rateHz)))).Max();

    /// <summary>Has the draining thread held up once, at a time.</summary>
    public static void Stall(this EmulatedBoard board, double atS, double forS)
    {
        bool done = false;
        board.Oversleep = asked => board.NowS >= atS && !Interlocked.Exchange(ref done, true) ? TimeSpan.FromSeconds(forS) : asked;
    }

    /// <summary>Runs a command in this process, from its arguments on.</summary>
    public static async Task<Outcome> RunAsync(EmulatedBoard board, string[] arguments, CancellationToken cancellation)
    {
        using var output = new StringWriter();
        var root = new RootCommand
        {
            ChairCommand.Create(board),
            DoctorCommand.Create(board, () => board.HasNetworkTime),
            CalibrateCommand.Create(board),
        };
        try
        {
            var configuration = new InvocationConfiguration { Output = output, EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null };
            return new Outcome(await root.Parse(arguments).InvokeAsync(configuration, cancellation), output.ToString(), "");
        }
        catch (BadInputException error)
        {
            return new Outcome(2, output.ToString(), error.Message);
        }
    }
}
