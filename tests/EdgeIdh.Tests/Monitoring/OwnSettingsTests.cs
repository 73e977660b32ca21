using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Monitoring.Safety;

namespace EdgeIdh.Tests.Monitoring;

/// <summary>A patient's own limit, access and target weight, as a chair applies them.</summary>
public sealed class OwnSettingsTests
{
    private static readonly PatientSettings Own = new(LimitMmHg: 105, AccessType.Catheter, TargetWeightKg: 61);

    private readonly SafetyCore _core =
        new(new SignalLayout(20, []), new AlarmSettings(), AccessType.Unknown, _ => { });

    private string Standing => $"{_core.Facts.LimitMmHg} {_core.Facts.Access} {_core.Facts.Treatment.TargetWeightKg}";

    private bool IsRed => _core.Alarms.Active.Any(alarm => alarm.Alarm == Alarm.LowPressure);

    [Theory]
    [InlineData(80, 85, false)]
    [InlineData(105, 102, true)]
    public void The_first_reading_is_judged_by_the_patients_own_limit(double limitMmHg, double mmHg, bool isRed)
    {
        _core.Apply(new StartCommand("a", SystolicMmHg: mmHg) { Settings = new PatientSettings(limitMmHg) });
        Assert.Equal(isRed, IsRed);
    }

    [Fact]
    public void Settings_that_come_late_raise_the_alarm_for_a_reading_that_stands()
    {
        _core.Apply(new StartCommand("a", SystolicMmHg: 102));
        _core.Apply(new HistoryCommand("a") { Settings = Own });
        _core.Apply(new HistoryCommand("a"));
        Assert.Equal(("105 Catheter 61", true), (Standing, IsRed));
    }

    [Fact]
    public void They_leave_with_the_code_even_if_the_form_repeated_them_and_late_ones_are_refused()
    {
        _core.Apply(new StartCommand("a", AccessType.Catheter, 170) { Settings = Own, TargetWeightKg = 61 });
        Assert.Equal("105 Catheter 61", Standing);

        _core.Apply(new CorrectPatientCommand("b"));
        _core.Apply(new HistoryCommand("a") { Settings = Own });
        Assert.Equal("100 Unknown ", Standing);
    }

    [Fact]
    public void What_a_nurse_says_of_this_session_outranks_them_and_outlasts_a_correction()
    {
        _core.Apply(new StartCommand("a", AccessType.Graft) { Settings = Own, TargetWeightKg = 62 });
        _core.Apply(new LimitsCommand(95));
        _core.Apply(new CorrectPatientCommand("b") { Settings = new PatientSettings(80, AccessType.Fistula, 90) });
        Assert.Equal("95 Graft 62", Standing);
    }
}
