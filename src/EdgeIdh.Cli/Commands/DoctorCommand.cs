using System.CommandLine;
using System.Text;
using System.Text.Json;
using EdgeIdh.Cli.Settings;
using EdgeIdh.Contracts;
using EdgeIdh.Hardware.Boards;
using EdgeIdh.Hardware.Sampling;
using EdgeIdh.Hardware.Service;
using EdgeIdh.Messaging;
using EdgeIdh.Site;
using EdgeIdh.Site.Identities;

namespace EdgeIdh.Cli.Commands;

internal static class DoctorCommand
{
    // A four-hour recording is some tens of megabytes, so this is about a week of them.
    private const double LeastFreeMb = 1000;

    public static Command Create(IBoard board)
    {
        var json = new Option<bool>("--json") { Description = "Print JSON, for scripts" };
        var watch = new Option<bool>("--watch") { Description = "Draw live traces, for fitting the sensors" };
        var command = new Command("doctor", "Check this chair's hardware, and say what to do about each fault.") { json, watch, Flags.Config, Flags.Broker, Flags.Data, SiteSettingsReader.IdentityFlag };
        command.SetAction((parsed, cancellation) => Task.Run(() => (parsed.GetValue(watch), parsed.GetValue(json)) switch
        {
            (true, true) => throw new BadInputException("--watch draws on a terminal, and --json is for scripts. Give one of them."),
            (true, false) => WatchAsync(board, Settings(parsed), cancellation),
            (false, var asJson) => CheckAsync(board, Settings(parsed), asJson, parsed.InvocationConfiguration.Output, cancellation),
        }, cancellation));
        return command;
    }

    private static AppSettings Settings(ParseResult parsed) => parsed.Settings(Installed.IfPresent(Installed.ChairSettings));

    private static async Task WatchAsync(IBoard board, AppSettings settings, CancellationToken cancellation)
    {
        using var sensors = new Sensors(board, Calibration.Load(settings.DataPath).ApplyTo(settings.Hardware));
        if (Console.IsOutputRedirected)
            throw new BadInputException("--watch: the output is not a terminal. Run it in one (over ssh, with -t).");
        using SensorSource source = sensors.Start();
        await new Scope(source).ShowAsync(board.Time, cancellation);
    }

    private static async Task CheckAsync(IBoard board, AppSettings settings, bool asJson, TextWriter output, CancellationToken cancellation)
    {
        List<Finding> findings = [];
        void Add(Finding finding)
        {
            findings.Add(finding);
            if (!asJson)
                output.WriteLine($"{finding.Health.Name().ToUpperInvariant()}  {finding.Check,-13}  {Terminal.Printable(finding.Detail)}");
        }

        foreach (Finding finding in new Checkup(board, settings.Hardware, settings.DataPath, cancellation).Run())
            Add(finding);
        Add(CheckDisk(settings.DataPath));
        try
        {
            Credentials? credentials = settings.Site.Open(Identity.Of(settings.Id));
            if (credentials is not null)
                Add(CheckCertificate(credentials, DateTimeOffset.UtcNow));
            Add(await CheckBrokerAsync(settings.Brokers[0].For(credentials), cancellation));
        }
        catch (BadInputException error)
        {
            Add(new Finding("certificate", Health.Fail, error.Message));
        }

        if (asJson)
            output.WriteLine(Json(findings));
        if (findings.FindAll(finding => finding.Health == Health.Fail) is [var first, ..] failed)
            throw new BadInputException($"{failed.Count} of {findings.Count} checks failed. Begin with {first.Check}: {first.Detail}");
    }

    /// <summary>It only ever warns, because this clock may be wrong. Whether the certificate is taken is the broker's check.</summary>
    private static Finding CheckCertificate(Credentials credentials, DateTimeOffset now) =>
        now < credentials.Certificate.Starts()
            ? new("certificate", Health.Warn, $"This board's clock is wrong: it says {now:yyyy-MM-dd}, before its certificate was made. The chair will use the gateway's.")
        : credentials.ExpiryWarning(now) is { } warning ? new("certificate", Health.Warn, warning)
        : new("certificate", Health.Pass, $"The certificate of {credentials.Identity} lasts until {credentials.Certificate.Expires():yyyy-MM-dd}.");

    private static async Task<Finding> CheckBrokerAsync(BrokerAddress broker, CancellationToken cancellation) => await BrokerProbe.ProblemAsync(broker, cancellation) is { } problem
        ? Finding.Of("broker", $"{broker}: {problem}.", "Check the network, and the broker setting.")
        : Finding.Of("broker", $"{broker} takes a connection.", broker.Caution, Health.Warn);

    /// <summary>Tries the data folder or, if the chair has yet to make it, the folder that it will go in.</summary>
    private static Finding CheckDisk(string dataPath)
    {
        string folder = Path.GetFullPath(dataPath);
        while (!Path.Exists(folder))
            folder = Path.GetDirectoryName(folder)!;

        try
        {
            using (var probe = new FileStream(Path.Combine(folder, $".doctor-{Guid.NewGuid():N}"), FileMode.CreateNew, FileAccess.Write, FileShare.None, 0, FileOptions.DeleteOnClose))
            {
                probe.Write(new byte[4096]);
                probe.Flush(flushToDisk: true);
            }

            double freeMb = new DriveInfo(folder).AvailableFreeSpace / 1e6;
            return Finding.Of("disk", $"{folder} can be written, and has {freeMb:0} MB free.", freeMb >= LeastFreeMb ? null : "Move old recordings away.", Health.Warn);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return Finding.Of("disk", $"{folder} cannot be written.", "Give --data a folder of this user's, on a disk that is neither full nor read-only.");
        }
    }

    private static string Json(List<Finding> findings)
    {
        using var buffer = new MemoryStream();
        using (var json = new Utf8JsonWriter(buffer, JsonOutput.ForPeople))
        {
            json.WriteStartObject();
            json.WriteBoolean("ok", findings.TrueForAll(finding => finding.Health != Health.Fail));
            json.WriteStartArray("checks");
            foreach (Finding finding in findings)
            {
                json.WriteStartObject();
                json.WriteFields([new("check", finding.Check), new("status", finding.Health.Name()), new("detail", finding.Detail)]);
                json.WriteEndObject();
            }

            json.WriteEndArray();
            json.WriteEndObject();
        }

        return Encoding.UTF8.GetString(buffer.ToArray());
    }
}
