using System.Text.Json.Nodes;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Formats;
using EdgeIdh.Reports;
using EdgeIdh.Reports.Summaries;
using EdgeIdh.Research;
using EdgeIdh.Research.Export;
using EdgeIdh.Research.Learning.Sessions;

namespace EdgeIdh.Tests.Reports;

public sealed class WithdrawalTests : IDisposable
{
    private static readonly (int, Command)[] Steady =
        [(0, new StartCommand("P-1")), (0, new CuffCommand(140, 80)), (20, new CuffCommand(135, 80))];

    private static readonly (int, Command) Slip = (30, new CuffCommand(35, 20));

    private readonly TempFolder _folder = new();

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(32)]
    [InlineData(50)]
    public void A_slip_is_in_no_figure_whether_it_is_withdrawn_during_its_alarm_or_after(int withdrawnMinute)
    {
        (int, Command)[] later = [(33, new AcknowledgeCommand()), (40, new CuffCommand(130, 75))];
        SessionSummary without = Summarise([.. Steady, .. later]);

        SessionSummary with = Summarise([.. Steady, Slip, .. later, (withdrawnMinute, Withdraw(3))]);

        Assert.Equal(new AlarmCount(0, null), with.LowPressureAlarms);
        Assert.Equal(without.Cuff, with.Cuff);
        Assert.InRange(with.HighestCuffRisk!.Value, 0, without.HighestCuffRisk!.Value);
        Assert.Equal([new Period(1800, 60 * withdrawnMinute)], with.RiskLeftOut.WithdrawnReading);
    }

    [Theory]
    [InlineData(29, 4)]
    [InlineData(31, 3)]
    public void A_true_low_beside_a_slip_keeps_its_alarm(int lowMinute, int slipNumber)
    {
        SessionSummary summary =
            Summarise([.. Steady, Slip, (lowMinute, new CuffCommand(84, 51)), (32, Withdraw(slipNumber))]);

        Assert.Equal(1, summary.LowPressureAlarms.Count);
        Assert.Equal(84, summary.Cuff.Lowest!.SystolicMmHg);
    }

    [Fact]
    public void A_folders_summary_counts_no_slip_and_an_alarm_that_sounds_again_once()
    {
        NursedRecording.Write(_folder["ward/a.idh"], 60, [.. Steady, Slip, (31, Withdraw(3))]);
        NursedRecording.Write(
            _folder["ward/b.idh"], 60, [.. Steady, (30, new CuffCommand(84, 51)), (31, new AcknowledgeCommand())]);

        FolderAnalysis.Run(NursedRecording.Request(_folder["ward"], _folder["out"]), null, Cancellation);

        Assert.Equal(
            [("2", "135", "0", ""), ("3", "84", "1", "1800")],
            Executable.ReadCsv(_folder["out/summary.csv"]).Select(row =>
                (row["cuff_readings"], row["lowest_cuff_mmhg"], row["low_pressure_alarms"], row["first_low_pressure_s"])));
    }

    [Fact]
    public void FHIR_gives_a_slip_its_alarm_and_any_risk_from_it_as_entered_in_error()
    {
        (int, Command) doubtful = (25, new CuffCommand(92, 60));
        string path = NursedRecording.Write(
            _folder["a.idh"], 60, [.. Steady, doubtful, (27, Withdraw(3)), Slip, (31, Withdraw(4))]);

        var request = new ExportRequest(NursedRecording.Request(path, _folder["out"]), [ExportFormat.Fhir]);
        string bundle = File.ReadAllText(Exporter.Run(request, null, Cancellation).Paths.Single());

        JsonNode[] resources = [.. JsonNode.Parse(bundle)!["entry"]!.AsArray().Select(entry => entry!["resource"]!)];
        string[] StatusesOf(Func<string, bool> matches) =>
            [.. resources.Where(each => matches(each.ToJsonString())).Select(each => (string)each["status"]!).Distinct()];

        Assert.Equal(["entered-in-error"], StatusesOf(text => text.Contains("low_pressure")));
        Assert.Equal(["entered-in-error"], StatusesOf(text => text.Contains("cuff_risk") && text.Contains("T08:26")));
        Assert.Equal(["final"], StatusesOf(text => text.Contains("cuff_risk") && text.Contains("T08:28")));
    }

    [Fact]
    public void Training_calls_no_slip_a_fall_nor_a_reading_that_only_a_slip_put_under_the_limit()
    {
        (int, Command) start = (0, new StartCommand("P-2"));
        (int, Command) near = (10, new CuffCommand(95, 60));
        NursedRecording.Write(_folder["ward/a.idh"], 60, [.. Steady, Slip, (31, Withdraw(3))]);
        NursedRecording.Write(_folder["ward/b.idh"], 60, [.. Steady, Slip]);
        NursedRecording.Write(_folder["ward/c.idh"], 60, start, (0, new CuffCommand(172, 90)), near, (12, Withdraw(1)));
        NursedRecording.Write(_folder["ward/d.idh"], 60, start, (0, new CuffCommand(172, 90)), near);

        var request = new CorpusRequest(_folder["ward"], null, new InputOptions(), settings => settings, null);

        Assert.Equal([null, 1800, null, 600], Corpus.Load(request, null, Cancellation).Select(session => session.FallS));
    }

    [Fact]
    public void A_second_reading_under_a_used_number_hides_nothing()
    {
        var report = new SessionReport();
        report.Add(new CuffJudged(60, 84, Number: 1));
        report.Add(new CuffJudged(120, 130, Number: 1));

        CuffSummary cuff = report.Write(Stream.Null, new ReportHeading("s", null, 180)).Cuff;

        Assert.Equal((2, 84), (cuff.Count, cuff.Lowest!.SystolicMmHg));
    }

    private static OverrideCuffCommand Withdraw(int reading) => new(reading, CuffOverride.Withdraw);

    private SessionSummary Summarise((int, Command)[] commands)
    {
        string path = NursedRecording.Write(_folder["session.idh"], 60, commands);
        return Analysis.WriteResults(NursedRecording.Request(path, _folder["out"]), null, Cancellation).Summary;
    }
}
