using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Monitoring.Safety;
using EdgeIdh.Signals;
using EdgeIdh.Signals.Beats;

namespace EdgeIdh.Monitoring.Analysis;

/// <summary>
/// Raises <c>sensor_fault</c> for signals that stay unusable or contradict each other, and for
/// faults that only the host can see.
/// </summary>
internal sealed class SensorWatch(
    AlarmBoard board, SignalLayout layout, Func<Role, bool> isUsable, Func<Role, bool> isImplausible, BeatStreams beats)
{
    // A cuff on the same arm stops the finger's pulse for up to 40 s.
    private const double FingerWaitS = 45;
    private const double OtherWaitS = 15;

    private readonly double[] _unusableForS = new double[layout.Channels.Count];

    // A bit for each channel.
    private int _faulty;
    private bool _isBlind;
    private bool _hasLostCapture;
    private RateDisagreement? _disagreement;
    private string? _hostFault;

    /// <summary>Adds a device's fault to the alarm; null takes it away.</summary>
    public void SetHostFault(string? reason)
    {
        bool isNews = reason is not null && reason != _hostFault;
        _hostFault = reason;
        Announce(isNews);
    }

    public void Tick()
    {
        int faulty = 0;
        bool isBlind = true;
        for (int i = 0; i < _unusableForS.Length; i++)
        {
            Role role = layout.Channels[i].Role;
            _unusableForS[i] = isUsable(role) ? 0 : _unusableForS[i] + SessionClock.TickS;
            if (_unusableForS[i] >= WaitS(role))
                faulty |= 1 << i;
            else if (role is not (Role.Ecg or Role.VenousLine))
                isBlind = false;
        }

        bool hasLostCapture = beats.HasLostCapture;
        RateDisagreement? disagreement = beats.Disagreement;
        bool isRateAsBefore = hasLostCapture == _hasLostCapture && disagreement == _disagreement;
        if (faulty == _faulty && isBlind == _isBlind && isRateAsBefore)
            return;

        bool isNews = (faulty & ~_faulty) != 0
            || (hasLostCapture && !_hasLostCapture)
            || (disagreement is not null && _disagreement is null);
        _faulty = faulty;
        _isBlind = isBlind;
        _hasLostCapture = hasLostCapture;
        _disagreement = disagreement;
        Announce(isNews);
    }

    private static double WaitS(Role role) => role is Role.Ring or Role.Ppg ? FingerWaitS : OtherWaitS;

    private string Advice(Role role) => role switch
    {
        _ when isImplausible(role) => "The continuous blood pressure shows what no patient's is in mmHg: "
            + "unless its line is being zeroed or flushed, check its calibration and unit.",
        Role.Sbp => "The systolic pressure has stopped coming: check the patient, then its monitor.",
        Role.Ring => "The ring shows no clean pulse: check the patient, then the ring's fit and cable.",
        Role.Ppg => "The PPG probe shows no clean pulse: check the patient, then the probe and its cable.",
        Role.Ecg => "The ECG shows no clean beats: check the patient, then the electrodes.",
        Role.ArterialLine => "The arterial line pressure is missing or stuck: check its transducer and clamp.",
        Role.VenousLine => "The venous line pressure is missing or stuck: check its transducer and clamp.",
        _ => "The continuous blood pressure shows no clean beats: check the patient, then its line or finger cuff.",
    };

    private IEnumerable<string> Sentences()
    {
        if (_hasLostCapture)
            yield return "The ECG shows pacing spikes with no beat after them: check the patient and their pulse now.";
        if (_disagreement is { } rates)
        {
            yield return $"The ECG and the pulse disagree, at {rates.EcgBpm:0} and {rates.PulseBpm:0} a minute: "
                + "check the patient, and count their pulse by hand.";
        }

        foreach (Channel channel in layout.Channels.Where((_, i) => (_faulty & (1 << i)) != 0))
            yield return Advice(channel.Role);
        if (_hostFault is not null)
            yield return _hostFault;
    }

    private void Announce(bool isNews)
    {
        string reason = string.Join(' ', Sentences());
        if (reason.Length == 0)
            board.Release(Alarm.SensorFault, "Every sensor has a usable signal.");
        else if (_isBlind && _faulty != 0)
            board.Set(Alarm.SensorFault, AlarmPriority.Medium, $"{reason} No method is running: use the cuff.", isNews);
        else if (_hasLostCapture)
            board.Set(Alarm.SensorFault, AlarmPriority.Medium, reason, isNews);
        else
            board.Set(Alarm.SensorFault, reason, isNews);
    }
}
