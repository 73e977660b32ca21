using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Monitoring;
using EdgeIdh.Monitoring.Inputs;
using EdgeIdh.Recordings.Idh;
using EdgeIdh.Signals;

namespace EdgeIdh.Chair.Sessions;

/// <summary>
/// Stands watch while a restarted chair replays. It is a monitor that is given the commands and the measured pressures
/// alone, so it catches up in a moment and still knows all that <c>low_pressure</c> depends on.
/// </summary>
internal sealed class Sentry
{
    private readonly int[] _watched;
    private AlarmPanel? _whole;

    public Sentry(RecordingHeader header)
    {
        IReadOnlyList<Channel> channels = header.Layout.Channels;
        _watched = [.. Enumerable.Range(0, channels.Count).Where(i => channels[i].Role is Role.Abp or Role.Sbp)];
        Monitor = new SessionMonitor(header.Layout with { Channels = [.. _watched.Select(i => channels[i])] }, header.Settings, _ => { });
    }

    public SessionMonitor Monitor { get; }

    public bool NeedsSamples => _watched.Length > 0;

    /// <summary>Those of the monitor's alarms that it has the inputs to be right about.</summary>
    public AlarmPanel Alarms
    {
        get
        {
            if (!ReferenceEquals(_whole, Monitor.Alarms))
            {
                _whole = Monitor.Alarms;
                field = _whole with { Active = [.. _whole.Active.Where(active => active.Alarm is Alarm.LowPressure or Alarm.ConfirmPatient or Alarm.LinkLost or Alarm.StorageFault)] };
            }

            return field!;
        }
    }

    public void Take(SessionInput input) => Monitor.Take(Copy(input, _watched));

    /// <summary>Some channels of an input, in buffers of their own.</summary>
    public static SessionInput Copy(SessionInput input, IEnumerable<int> channels) => input.Entry is not null || input.Samples.IsGap
        ? input
        : new SessionInput(new SampleBlock([.. channels.Select(i => input.Samples[i].ToArray())], input.Samples.Length));
}
