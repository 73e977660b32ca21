using System.CommandLine;
using System.Text.Json;
using System.Text.Json.Nodes;
using EdgeIdh.Chair;
using EdgeIdh.Cli.Settings;
using EdgeIdh.Contracts;
using EdgeIdh.Hardware.Boards;
using EdgeIdh.Hardware.Sampling;
using EdgeIdh.Hardware.Service;
using EdgeIdh.Site;
using EdgeIdh.Site.Identities;

namespace EdgeIdh.Cli.Commands;

internal static class DoctorCommand
{
    private static readonly Switch Watch = new("--watch", "Draw live traces, for fitting the sensors");

    public static Command Create(IBoard board, Func<bool> hasNetworkTime)
    {
        var command = new Command("doctor", "Check this chair's hardware, and say what to do about each fault.");
        command.SetAction((parsed, stop) => Task.Run(() => RunAsync(board, hasNetworkTime(), parsed, stop), stop));
        return command.With(Flags.Json, Watch, Flags.Config, Flags.Broker, Flags.Data, Flags.Identity);
    }

    private static Task RunAsync(IBoard board, bool hasNetworkTime, ParseResult parsed, CancellationToken cancellation)
    {
        if (parsed.GetValue(Watch) && parsed.GetValue(Flags.Json))
            throw new BadInputException("--watch draws on a terminal, and --json is for scripts. Give one of them.");

        AppSettings settings = parsed.Settings(Installed.IfPresent(Installed.ChairSettings));
        if (parsed.GetValue(Watch))
            return WatchAsync(board, settings, cancellation);

        var checkup = new Checkup(board, settings.Hardware, settings.DataPath, hasNetworkTime, cancellation);
        return CheckAsync(checkup, settings, parsed, cancellation);
    }

    private static async Task WatchAsync(IBoard board, AppSettings settings, CancellationToken cancellation)
    {
        using var sensors = new Sensors(board, Calibration.Load(settings.DataPath).ApplyTo(settings.Hardware));
        if (Console.IsOutputRedirected)
            throw new BadInputException("--watch: the output is not a terminal. Run it in one (over ssh, with -t).");
        using SensorSource source = sensors.Start();
        await new Scope(source).ShowAsync(board.Time, cancellation);
    }

    private static async Task CheckAsync(
        Checkup boardCheckup, AppSettings settings, ParseResult parsed, CancellationToken cancellation)
    {
        bool asJson = parsed.GetValue(Flags.Json);
        TextWriter output = parsed.InvocationConfiguration.Output;
        var computerFindings = ComputerCheckup.RunAsync(
            settings.DataPath, () => settings.Site.Open(Identity.Of(settings.Id)), settings.Brokers[0], cancellation);
        IAsyncEnumerable<Finding> checkup = boardCheckup.Run().ToAsyncEnumerable().Concat(computerFindings);

        List<Finding> findings = [];
        await foreach (Finding finding in checkup)
        {
            findings.Add(finding);
            if (!asJson)
                output.WriteLine(Line(finding));
        }

        if (asJson)
            output.WriteLine(Json(findings));

        List<Finding> failed = findings.FindAll(finding => finding.Health == Health.Fail);
        if (failed.Count > 0)
        {
            string count = $"{failed.Count} of {findings.Count} checks failed.";
            throw new BadInputException($"{count} Begin with {failed[0].Check}: {failed[0].Detail}");
        }
    }

    private static string Line(Finding finding) =>
        $"{finding.Health.Name().ToUpperInvariant()}  {finding.Check,-13}  {Terminal.Printable(finding.Detail)}";

    private static string Json(List<Finding> findings)
    {
        IEnumerable<JsonNode> checks = findings.Select(finding => new JsonObject
        {
            ["check"] = finding.Check,
            ["status"] = finding.Health.Name(),
            ["detail"] = finding.Detail,
        });
        var report = new JsonObject
        {
            ["ok"] = findings.TrueForAll(finding => finding.Health != Health.Fail),
            ["checks"] = new JsonArray([.. checks]),
        };
        var forPeople = new JsonSerializerOptions { WriteIndented = true, Encoder = JsonOutput.ForPeople.Encoder };
        return report.ToJsonString(forPeople);
    }
}
