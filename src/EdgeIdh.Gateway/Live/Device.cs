using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Gateway.Common;

namespace EdgeIdh.Gateway.Live;

/// <summary>What the store keeps of a device, so that a gateway which restarts shows it as it was.</summary>
/// <param name="TimeS">The session's clock at <paramref name="Saved"/>, which is by the gateway's.</param>
internal sealed record SavedDevice(
    string? Instance,
    string? Session,
    RawJson? Info,
    RawJson? Alarms,
    double? TimeS,
    DateTimeOffset Saved,
    IReadOnlyList<DeferredOrder> Orders);

/// <summary>One device that uses a chair's id, and its patient. An id has only one, unless by mistake.</summary>
internal sealed class Device
{
    private readonly TimeProvider _time;

    /// <param name="alarmChanged">Told of each change of an alarm that the gateway raises, and who made it.</param>
    public Device(Action<Device, PublishedAlarm, string?> alarmChanged, TimeProvider time)
    {
        _time = time;
        Presence = new Presence(time);
        State = new ChairState(time);
        Trend = new HealthTrend(time);
        Undelivered = new UndeliveredReadings(time);
        GatewayAlarms = new GatewayAlarms((alarm, by) => alarmChanged(this, alarm, by), time);
    }

    /// <summary>It is replaced when the device's program restarts.</summary>
    public Presence Presence { get; set; }

    public ChairState State { get; }

    public HealthTrend Trend { get; }

    public GatewayAlarms GatewayAlarms { get; }

    public DeferredOrders Orders { get; } = new();

    public UndeliveredReadings Undelivered { get; }

    /// <summary>It is there, and all that is known of it has been heard since it was last away.</summary>
    public bool IsCurrent => Presence.IsOnline && State.IsConfirmed;

    /// <summary>Null if it has none, or a nurse has ended it while the device is away.</summary>
    public string? Session => IsEndedHere ? null : State.Session;

    public double? TimeS => Session is null ? null : State.Clock.TimeS;

    public string? PatientCode
    {
        get
        {
            if (Session is null || State.Info?.Session != Session)
                return null;

            CorrectPatientCommand? correction = IsCurrent ? null : Orders.CorrectionOf(Session);
            return correction is null ? State.Info!.PatientCode : correction.PatientCode;
        }
    }

    /// <summary>It heeds a command's <c>session</c> and <c>instance</c>, as the first release did not.</summary>
    public bool HeedsAddresses => State.Info?.Instance is not null;

    /// <summary>The alarms that the device itself raised.</summary>
    public IEnumerable<PublishedAlarm> OwnAlarms
    {
        get
        {
            IReadOnlyList<PublishedAlarm> active = IsEndedHere ? [] : State.Alarms?.Active ?? [];
            return IsCurrent ? active : active.Select(Orders.Amend);
        }
    }

    private bool IsEndedHere => !IsCurrent && Orders.End(State.Session);

    private RawJson? Info
    {
        get
        {
            RawJson? info = State.PayloadOf(Topic.Info);
            return IsCurrent ? info : Orders.Amend(info, State.Session);
        }
    }

    public bool Holds(string? session) => session is not null && (State.Session == session || Orders.Concern(session));

    public SavedDevice Save()
    {
        RawJson? alarms = IsEndedHere ? null : State.PayloadOf(Topic.Alarms);
        return new SavedDevice(Presence.Instance, State.Session, Info, alarms, TimeS, _time.GetUtcNow(), Orders.Saved);
    }

    public void Restore(SavedDevice saved)
    {
        Orders.Restore(saved.Orders);
        if (Presence.HeardAgo is not null)
            return;

        if (saved.Info is not null)
            State.Recall(Decode(Topic.Info, saved.Info));
        if (saved.Alarms is not null)
            State.Recall(Decode(Topic.Alarms, saved.Alarms));

        // If the gateway's clock has gone back, the session's is unknown: a guess would make old values look fresh.
        double awayS = (_time.GetUtcNow() - saved.Saved).TotalSeconds;
        if (awayS >= 0 && State.Session == saved.Session)
            State.Clock.Set(saved.TimeS + awayS * State.Clock.Speed);
    }

    public ChairView View(ChairId id)
    {
        IEnumerable<PublishedAlarm> active = OwnAlarms.Concat(GatewayAlarms.Active);
        PublishedAlarm[] alarms = [.. active.OrderByDescending(alarm => alarm.Priority)];
        double? pausedForS = GatewayAlarms.PausedFor?.TotalSeconds ?? OwnPauseS();
        SessionMessage? features = IsEndedHere ? null : State.Features;
        return new ChairView
        {
            Unit = id.Unit,
            Chair = id.Chair,
            Instance = Presence.Instance,
            Online = Presence.IsOnline,
            Current = IsCurrent,
            HeardSAgo = Round(Presence.HeardAgo?.TotalSeconds),
            Session = Session,
            TimeS = Round(TimeS),
            FeaturesAgeS = Round((TimeS - features?.Content.TimeS) / State.Clock.Speed),
            Info = Info,
            Health = State.PayloadOf(Topic.Health),
            Features = features?.Payload,
            RiskTrend = IsEndedHere ? [] : State.RiskTrend,
            Alarms = alarms,
            Sounding = pausedForS is null ? alarms.FirstOrDefault(IsRaised)?.Priority : null,
            AudioPausedForS = Round(pausedForS),
        };
    }

    public DeviceCondition Condition(ChairId id) => new(View(id), State.Info?.Hosted == true, Trend.Last, Trend.Ages);

    public static double? Round(double? seconds) =>
        seconds is { } value && double.IsFinite(value) ? Math.Round(value, 3) : null;

    private static ReceivedMessage Decode(Topic topic, RawJson payload) => ReceivedMessage.Decode(topic, payload.Utf8);

    private static bool IsRaised(PublishedAlarm alarm) => alarm.State == AlarmState.Raised;

    /// <summary>Its own pause does not cover what the gateway has raised since, and lapses if it goes silent.</summary>
    private double? OwnPauseS()
    {
        if (!IsCurrent || GatewayAlarms.Active.Any(IsRaised))
            return null;

        double? leftS = (State.Alarms?.AudioPausedUntilS - TimeS) / State.Clock.Speed;
        return leftS < 0 ? 0 : leftS;
    }
}
