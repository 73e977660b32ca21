using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Messages;

namespace EdgeIdh.Gateway.Live;

/// <summary>
/// The devices that have used one id. A new instance of the program is a restart if it goes on with a known session.
/// Otherwise it is a replacement or a rival, and the device before it stays in view for as long as it has a patient.
/// </summary>
internal sealed class Devices(Func<Device> newDevice, TimeProvider time)
{
    // It bounds the memory that made-up instances can take.
    private const int MostRemembered = 6;

    private static readonly TimeSpan RivalryShownFor = TimeSpan.FromSeconds(60);

    private readonly List<Device> _all = [];
    private Device? _speaker;
    private long? _rivalSeenAt;

    public IReadOnlyList<Device> All => _all;

    /// <summary>Two are running at once.</summary>
    public bool HasRivals => _rivalSeenAt is { } at && time.GetElapsedTime(at) < RivalryShownFor;

    /// <summary>Those that the station shows: never none, and any that is online first.</summary>
    public IReadOnlyList<Device> Shown
    {
        get
        {
            if (_all.Count <= 1)
                return _all.Count == 0 ? [Add(instance: null)] : _all;

            Device[] shown = [.. _all.Where(Matters).OrderByDescending(device => device.Presence.IsOnline)];
            return shown.Length > 0 ? shown : [_all.FindLast(device => !device.State.IsEmpty) ?? _all[^1]];
        }
    }

    public Device? Holding(string? session) =>
        _all.Where(device => device.Holds(session)).MinBy(device => device.Presence.HeardAgo ?? TimeSpan.MaxValue);

    /// <summary>Forgets a device that restarted while a rival hid that it had gone, and so is known twice.</summary>
    /// <returns>The one that was forgotten, or null.</returns>
    public Device? DropSuperseded()
    {
        bool IsSuperseded(Device device) =>
            device.Presence.IsSilent && Holding(device.State.Session) is { Presence.IsOnline: true };

        Device? superseded = _all.Count > 1 ? _all.Find(IsSuperseded) : null;
        if (superseded is not null)
            _all.Remove(superseded);
        return superseded;
    }

    /// <returns>Null if the command could be meant for either of two.</returns>
    public Device? AddresseeOf(Command command)
    {
        Device? named = command.Instance is null ? null : Named(command.Instance);
        if (named?.Holds(command.Session) == true)
            return named;
        if ((Holding(command.Session) ?? named) is { } found)
            return found;

        IReadOnlyList<Device> shown = Shown;
        bool isAmbiguous = command.Session is null && shown.Count(device => device.Presence.IsOnline) > 1;
        return isAmbiguous ? null : shown[0];
    }

    /// <summary>Finds the sender of a live message, and notes that it is there.</summary>
    public Device Hear(ChairMessage? message)
    {
        Device device = SenderOf(message);
        if (device != _speaker)
            ChangeSpeaker(device);

        device = FollowRestart(device, message);
        if (!device.Presence.IsOnline)
            device.State.Doubt();
        device.Presence.Hear(message);
        return device;
    }

    /// <summary>A will is the broker's word, not the device's. Rivals displace each other, yet both run.</summary>
    public void TakeWill(StatusMessage will)
    {
        if (HasRivals && will.Planned != true)
            return;

        Device? gone = will.Instance is null ? null : Named(will.Instance);
        (gone ?? _speaker)?.Presence.Leave(will.Connection);
    }

    /// <summary>The device that a message from the broker's memory or the store is of.</summary>
    public Device Recall(string? instance, string? session)
    {
        Device? known = Holding(session) ?? (instance is null ? _all.LastOrDefault() : Named(instance));
        return known ?? Introduce(instance);
    }

    private static bool Matters(Device device) =>
        device.Session is not null || (device.Presence.IsOnline && !device.State.IsEmpty);

    private Device? Named(string? instance) => _all.Find(device => device.Presence.Instance == instance);

    // Rows and events name no instance, nor does anything but the status of a chair of the first release.
    private Device SenderOf(ChairMessage? message)
    {
        if (StateMessages.InstanceOf(message) is { } instance)
            return Named(instance) ?? Introduce(instance);
        return _speaker ?? _all.LastOrDefault() ?? Add(instance: null);
    }

    private Device Introduce(string? instance)
    {
        if (Named(null) is not { } nameless)
            return Add(instance);

        nameless.Presence.Instance = instance;
        return nameless;
    }

    private Device Add(string? instance)
    {
        if (_all.Count == MostRemembered)
        {
            Device[] others = [.. _all.Where(device => device != _speaker)];
            _all.Remove(others.MinBy(device => (Matters(device), !device.Orders.IsEmpty))!);
        }

        Device added = newDevice();
        added.Presence.Instance = instance;
        _all.Add(added);
        return added;
    }

    // A restart or a replacement is a new instance. Only two at once bring an old one back.
    private void ChangeSpeaker(Device device)
    {
        if (device.Presence.HeardAgo is not null)
            _rivalSeenAt = time.GetTimestamp();
        if (!HasRivals)
            _speaker?.Presence.Leave(connection: null);
        _speaker = device;
    }

    /// <summary>Gives a new instance the device whose session it has. The old instance may yet return.</summary>
    private Device FollowRestart(Device sender, ChairMessage? message)
    {
        string? session = message is NumberedMessage ? null : StateMessages.SessionOf(message);
        if (sender.Holds(session) || Holding(session) is not { Presence.IsOnline: false } before)
            return sender;

        Presence earlierRun = before.Presence;
        before.Presence = sender.Presence;
        sender.Presence = earlierRun;
        before.State.Doubt();
        _speaker = before;
        return before;
    }
}
