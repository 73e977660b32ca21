using System.Text.Json.Nodes;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Contracts.Journal;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Formats;
using EdgeIdh.Monitoring.Inputs;
using EdgeIdh.Recordings;
using EdgeIdh.Recordings.Idh;
using Microsoft.Extensions.Time.Testing;

namespace EdgeIdh.Tests.Chair;

/// <summary>A machine's reports, and a nurse's late readings, at a real patient's chair.</summary>
public sealed class DatedInputTests : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly FakeTimeProvider _time = new(DateTimeOffset.UnixEpoch.AddYears(56));
    private ChairBench _chair;
    private int _ids;

    public DatedInputTests() => _chair = new ChairBench(Run);

    private Run Run => new(_folder.Root) { AutoStart = false, Speed = 1, Time = _time, Kind = SourceKind.Hardware };

    private JsonNode[] Readings =>
        [.. _chair.Numbered.Where(row => (string?)row["type"] == "cuff").DistinctBy(row => $"{row["session"]} {row["reading"]}")];

    public void Dispose()
    {
        _chair.Dispose();
        _folder.Dispose();
    }

    [Fact]
    public void A_fresh_reading_starts_a_session_with_no_code_and_alarms_and_an_old_one_counts_for_nobody()
    {
        Assert.Contains("counts for nobody", SendReading(80, agoS: 301));
        Assert.Null(_chair.Engine.Session);

        Assert.Null(SendReading(78, agoS: 290));

        JsonNode started = _chair.Numbered[0];
        Assert.Equal(("machine", null), ((string?)started["by"], (string?)started["patient_code"]));
        Assert.Equal((78, -290, "machine"), ((int)Readings[0]["systolic_mmhg"]!, (int)Readings[0]["time_s"]!, (string?)Readings[0]["by"]));
        Assert.Contains("low_pressure raised", _chair.Alarms);
    }

    [Fact]
    public void A_report_that_was_held_up_lands_at_its_own_time_and_a_repeat_counts_once_even_after_a_restart()
    {
        SendValues("'in_treatment': true");
        Pass(100);
        string reading = ReadingJson(120, agoS: 40);
        _chair.Ask(reading);
        SendValues("'uf_removed_ml': 500", agoS: 30);

        Restart();
        Assert.Null(_chair.ErrorOf(reading));
        Assert.Null(SendReading(120, agoS: 40));
        _chair.Ask("{'id': 'stop', 'type': 'stop'}");

        Assert.Equal(60, (double)Assert.Single(_chair.UntilEnd().Numbered, row => (string?)row["type"] == "cuff")["time_s"]!);
        Assert.Equal([(null, 0.0), (500.0, 70.0)], Recorded().OfType<MachineMark>().Select(mark => (mark.Values.UfRemovedMl, mark.TimeS)));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void What_is_left_of_the_last_patient_never_reaches_the_next(bool restarts)
    {
        SendValues("'in_treatment': true");
        Pass(60);
        _chair.Ask("{'id': 'stop', 'type': 'stop'}");
        Pass(20);
        if (restarts)
            Restart();

        Assert.Contains("before the last session ended", SendReading(70, agoS: 21));
        Assert.Null(_chair.Engine.Session);
        _chair.Ask("{'id': 'next', 'type': 'start', 'patient_code': 'next'}");
        Assert.Contains("before the last session ended", SendReading(71, agoS: 21));
        Assert.Contains("before the last session ended", SendValues("'uf_removed_ml': 2500", agoS: 21));
        Assert.Contains("another patient's", SendLate(72, agoS: 21));
        Assert.Null(SendReading(150, agoS: 19));
        Assert.Equal([150], Readings.Select(row => (int)row["systolic_mmhg"]!));
    }

    [Theory]
    [InlineData("'in_treatment': false")]
    [InlineData("'uf_removed_ml': 0")]
    public void The_treatment_that_a_nurse_has_stopped_starts_no_session_even_after_a_restart_but_the_next_does(string sign)
    {
        SendValues("'in_treatment': true, 'uf_removed_ml': 2400");
        Restart();
        _chair.Ask("{'id': 'stop', 'type': 'stop'}");
        _chair.Until(() => _chair.Engine.Session is null);
        Restart();
        Pass(10);

        SendValues("'in_treatment': true, 'uf_removed_ml': 2410");
        Assert.Null(_chair.Engine.Session);
        SendValues(sign);
        SendValues("'in_treatment': true");
        Assert.NotNull(_chair.Engine.Session);
    }

    [Fact]
    public void A_simulated_machine_never_touches_a_real_patient_and_a_real_one_ends_its_trial()
    {
        string Simulated(int systolicMmHg) => ReadingJson(systolicMmHg, agoS: 0).Replace("'machine',", "'machine', 'simulated': true,");
        _chair.Ask(Simulated(70));
        Restart();
        _chair.Until(() => _chair.Last(Topic.Info) is not null);
        Assert.Equal("simulated", (string?)_chair.Last(Topic.Info)!["source_kind"]);
        Pass(10);

        Assert.Null(SendReading(130, agoS: 5));

        Assert.Contains("real patient's", _chair.ErrorOf(Simulated(71)));
        JsonNode info = _chair.Last(Topic.Info)!;
        Assert.Equal(("hardware", 130), ((string?)info["source_kind"], (int)info["cuff"]!["systolic_mmhg"]!));
        Assert.DoesNotContain("low_pressure raised", _chair.Alarms);
    }

    [Fact]
    public void A_nurses_late_reading_is_dated_within_its_limits()
    {
        _chair.Ask("{'id': 'start', 'type': 'start'}");
        Pass(100);

        Assert.Contains("future", SendLate(101, agoS: -61));
        Assert.Contains("over an hour", SendLate(102, agoS: 3701));
        Assert.Contains("over 5 min", SendReading(103, agoS: 401));
        Assert.All((int[])[3699, 45, -59], agoS => Assert.Null(SendLate(120, agoS)));

        Assert.Equal([-3599, 55, 100], Readings.Select(row => (double)row["time_s"]!));
    }

    [Fact]
    public void A_reading_is_dated_rightly_by_a_gateway_whose_clock_has_only_just_stepped()
    {
        _chair.Ask("{'id': 'start', 'type': 'start'}");
        Pass(100);
        string envelope = $"'expires': '{Ago(3600 - 10)}', 'instance': '{_chair.Services.Instance}', 'expires_uptime_s': 110";

        Assert.Null(_chair.ErrorOf(ReadingJson(80, agoS: 3600 + 20).Replace("'machine',", $"'machine', {envelope},")));

        Assert.Equal(80, (double)Readings.Single()["time_s"]!);
    }

    [Fact]
    public void A_machines_silence_and_its_total_outlast_a_restart_as_the_recording_says_too()
    {
        for (int report = 0; report < 3; report++)
        {
            SendValues($"'in_treatment': true, 'uf_removed_ml': {500 + report}");
            Pass(40);
        }

        Pass(70);
        Restart();
        _chair.Until(() => _chair.Alarms.Contains("machine_silent raised"));
        SendValues("'uf_removed_ml': 0");
        Pass(10);
        _chair.Ask("{'id': 'stop', 'type': 'stop'}");
        _chair.UntilEnd();

        using var recording = new SessionFile(_chair.Recording, new InputOptions());
        List<Output> replayed = Bench.Run(recording);
        IEnumerable<string> alarms = replayed.OfType<AlarmChanged>()
            .Where(change => change.Name is "machine_silent" or "confirm_patient")
            .Select(change => $"{change.Name} {change.State.Name()}");
        Assert.Equal(
            ["machine_silent raised", "confirm_patient raised", "machine_silent cleared", "confirm_patient cleared"],
            alarms);
        Assert.Equal(502, replayed.OfType<MachineAccounted>().Single().UfRemovedMl);
        Assert.Equal(502, (int)_chair.Numbered.Last(row => (string?)row["type"] == "machine")["uf_removed_ml"]!);
    }

    private string Ago(double seconds) => Wire.Text(_time.GetUtcNow().AddSeconds(-seconds));

    private string ReadingJson(int systolicMmHg, double agoS) =>
        $"{{'id': 'm{_ids++}', 'type': 'machine', 'time': '{Ago(0)}', "
        + $"'reading': {{'time': '{Ago(agoS)}', 'systolic_mmhg': {systolicMmHg}, 'pulse_bpm': 70}}}}";

    private string? SendReading(int systolicMmHg, double agoS) => _chair.ErrorOf(ReadingJson(systolicMmHg, agoS));

    private string? SendValues(string values, double agoS = 0) =>
        _chair.ErrorOf($"{{'id': 'm{_ids++}', 'type': 'machine', 'time': '{Ago(agoS)}', 'values': {{{values}}}}}");

    private string? SendLate(int systolicMmHg, double agoS) =>
        _chair.ErrorOf($"{{'id': 'n{_ids++}', 'type': 'cuff', 'systolic_mmhg': {systolicMmHg}, 'time': '{Ago(agoS)}'}}");

    private void Pass(double seconds)
    {
        _time.Advance(TimeSpan.FromSeconds(seconds));
        _chair.Until(() => _chair.Engine.Session is not { } session || session.TimeS >= session.Pacer!.DueS - 1e-6);
    }

    private void Restart()
    {
        _chair.Dispose();
        _chair = new ChairBench(Run);
    }

    private List<JournalEntry> Recorded()
    {
        using var recording = new RecordingReplay(_chair.Recording);
        List<JournalEntry> entries = [];
        while (recording.TryRead(out SessionInput input))
            entries.AddRange(input.Entry is null ? [] : [input.Entry]);
        return entries;
    }
}
