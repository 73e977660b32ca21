using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Monitoring.Safety;
using EdgeIdh.Signals;

namespace EdgeIdh.Monitoring.Alarms;

/// <summary>Raises <c>sensor_fault</c> for signals that stay unusable, and <c>samples_lost</c> for gaps.</summary>
internal sealed class SensorWatch(AlarmBoard board, SignalLayout layout, Func<Role, bool> isUsable)
{
    // A cuff on the same arm stops the finger's pulse for up to 40 s.
    private const double FingerWaitS = 45, OtherWaitS = 15;

    private readonly double[] _unusableForS = new double[layout.Channels.Count];
    private int _faulty;
    private bool _blind;
    private string? _hostFault;

    /// <summary>Adds a device's fault that only the host can see to the alarm; null takes it away.</summary>
    public void SetHostFault(string? reason)
    {
        bool news = reason is not null && reason != _hostFault;
        _hostFault = reason;
        Announce(news);
    }

    public void Tick(double tickS)
    {
        int faulty = 0;
        bool anyMethod = false;
        for (int i = 0; i < _unusableForS.Length; i++)
        {
            Role role = layout.Channels[i].Role;
            _unusableForS[i] = isUsable(role) ? 0 : _unusableForS[i] + tickS;
            if (_unusableForS[i] >= (role is Role.Ring or Role.Ppg ? FingerWaitS : OtherWaitS))
                faulty |= 1 << i;
            else
                anyMethod |= role is not (Role.Ecg or Role.VenousLine);
        }

        if (faulty == _faulty && _blind == !anyMethod)
            return;

        bool news = (faulty & ~_faulty) != 0;
        (_faulty, _blind) = (faulty, !anyMethod);
        Announce(news);
    }

    private void Announce(bool news)
    {
        string[] sentences = [.. layout.Channels.Where((_, i) => (_faulty & (1 << i)) != 0).Select(channel => Advice(channel.Role)).Append(_hostFault).OfType<string>()];
        if (sentences.Length == 0)
            board.Release(Alarm.SensorFault, "Every sensor has a usable signal.");
        else if (_blind && _faulty != 0)
            board.Set(Alarm.SensorFault, AlarmPriority.Medium, string.Join(' ', [.. sentences, "No method is running: use the cuff."]), news);
        else
            board.Set(Alarm.SensorFault, AlarmPriority.Low, string.Join(' ', sentences), news);
    }

    private static string Advice(Role role) => role switch
    {
        Role.Ring => "The ring shows no clean pulse: check the patient, then the ring's fit and cable.",
        Role.Ppg => "The PPG probe shows no clean pulse: check the patient, then the probe and its cable.",
        Role.Ecg => "The ECG shows no clean beats: check the patient, then the electrodes.",
        Role.ArterialLine => "The arterial line pressure is missing or stuck: check its transducer and clamp.",
        Role.VenousLine => "The venous line pressure is missing or stuck: check its transducer and clamp.",
        _ => "The continuous blood pressure shows no clean beats: check the patient, then its line or finger cuff.",
    };
}
