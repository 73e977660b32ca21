using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Measurements;

namespace EdgeIdh.Gateway.Live;

// Which device a command is for, and what the gateway does about it by itself.
internal sealed partial class LiveChair
{
    private static readonly TimeSpan DeliverEvery = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan DeliveryValidFor = TimeSpan.FromSeconds(10);

    private long? _deliveredAt;

    /// <summary>Whether the device that has a session open can be told anything.</summary>
    public bool IsOnlineIn(string session)
    {
        lock (_lock)
            return _devices.Holding(session) is { Presence.IsOnline: true } device && device.Session == session;
    }

    /// <summary>Whether the device that has a session, or else the chair as a whole, is out of reach.</summary>
    public bool IsOfflineFor(string session)
    {
        lock (_lock)
            return !(_devices.Holding(session) ?? _devices.Shown[0]).Presence.IsOnline;
    }

    /// <summary>It has the <c>machine</c> command, which came in the release that gave commands an address.</summary>
    public bool KnowsMachines
    {
        get
        {
            lock (_lock)
                return _devices.Shown[0].HeedsAddresses;
        }
    }

    /// <summary>Does the gateway's part of a command.</summary>
    /// <returns>Null if it must go on to the chair.</returns>
    public CommandOutcome? Settle(Command command)
    {
        lock (_lock)
        {
            if (_devices.AddresseeOf(command) is not { } device)
                return CommandOutcome.Ambiguous;
            if (IsForAnother(command, device))
                return CommandOutcome.OtherInstance;
            if (device.Orders.Hold(command.Id))
                return CommandOutcome.Done;
            if (command.Session is not null && command.Session != device.Session)
                return SettleForOtherSession(command, device);

            if (command is AcknowledgeCommand acknowledge)
                device.GatewayAlarms.Acknowledge(acknowledge.Alarm, command.By, device.TimeS);
            if (IsForGateway(command))
                return CommandOutcome.Done;
            if (device.Presence.IsOnline)
                return _devices.HasRivals && !device.HeedsAddresses ? CommandOutcome.Inseparable : null;

            CommandOutcome outcome = _standIn.Apply(device, command);
            Save();
            Show(urgent: true);
            return outcome;
        }
    }

    /// <summary>Names the instance that is to apply a command, and the time by which it must.</summary>
    public Command Address(Command command, TimeSpan validFor)
    {
        lock (_lock)
        {
            DateTimeOffset now = _time.GetUtcNow();
            TimeSpan ownLeft = command.Expires - now ?? validFor;
            TimeSpan left = ownLeft < validFor ? ownLeft : validFor;
            Command expiring = command with { Expires = now + left };
            if (_devices.AddresseeOf(command) is { HeedsAddresses: true } device && !IsForAnother(command, device))
            {
                Presence presence = device.Presence;
                expiring = expiring with { Instance = presence.Instance, ExpiresUptimeS = presence.Uptime.After(left) };
            }

            // Until its uptime has been heard the chair must go by its clock, so that is set first.
            if (expiring.ExpiresUptimeS is null && IsOnline)
                _broker.Send(Id, _receipts.Take().ToMessage());
            return expiring;
        }
    }

    /// <summary>Shows a code that has been corrected in the store, and tells the chair when it can be told.</summary>
    public void PatientCorrected(string session, string? patientCode, string by)
    {
        lock (_lock)
        {
            if (_devices.Holding(session) is not { } device || device.Session != session)
                return;

            var correction = new CorrectPatientCommand(patientCode) { Session = session, By = by };
            device.Orders.Add(correction with { Id = CommandRelay.NewId() });
            Save();
            Show(urgent: true);
        }
    }

    /// <summary>A machine's reading has not reached the chair, so it is judged here.</summary>
    public void HearUndelivered(MachineReading reading)
    {
        lock (_lock)
            _devices.Shown[0].Undelivered.Hear(_devices.Shown[0], reading);
    }

    /// <summary>The chair has answered for a machine's reading.</summary>
    public void Concluded(MachineReading reading, bool wasTaken)
    {
        lock (_lock)
        {
            foreach (Device device in _devices.All)
                device.Undelivered.Concluded(device, reading, wasTaken);
        }
    }

    private static bool IsForGateway(Command command) =>
        command is AcknowledgeCommand { Alarm: { } alarm } && alarm.Definition().Origin == AlarmOrigin.Gateway;

    private static bool IsForAnother(Command command, Device device) =>
        command.Session is null && command.Instance is not null && command.Instance != device.Presence.Instance;

    /// <summary>It may be a retry of a command from before the session ended, which only the chair can tell.</summary>
    private static CommandOutcome? SettleForOtherSession(Command command, Device device)
    {
        if (!device.Presence.IsOnline)
            return CommandOutcome.Offline;
        return device.HeedsAddresses && !IsForGateway(command) ? null : CommandOutcome.OtherSession;
    }

    private void DeliverDeferredOrder(Device device)
    {
        if (device.Orders.IsEmpty || !device.IsCurrent)
            return;

        if (device.Orders.DropOvertaken(device.State))
            Save();
        bool isSafe = device.HeedsAddresses || !_devices.HasRivals;
        if (!isSafe || IsWithin(DeliverEvery, _deliveredAt) || device.Orders.Next() is not { } order)
            return;

        _deliveredAt = _time.GetTimestamp();
        _broker.Send(Id, CommandRelay.ToMessage(Address(order, DeliveryValidFor)));
    }
}
