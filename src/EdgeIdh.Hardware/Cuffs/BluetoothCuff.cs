using System.Collections.Concurrent;
using EdgeIdh.Hardware.Boards;
using Tmds.DBus.Protocol;

namespace EdgeIdh.Hardware.Cuffs;

/// <summary>
/// A paired cuff with the Blood Pressure Service. It sleeps between measurements, so being out of reach is no fault.
/// </summary>
internal sealed class BluetoothCuff : ICuffDevice
{
    private const string MeasurementUuid = "00002a35-0000-1000-8000-00805f9b34fb";
    private const string DateTimeUuid = "00002a08-0000-1000-8000-00805f9b34fb";
    private const string CurrentTimeUuid = "00002a2b-0000-1000-8000-00805f9b34fb";
    private const string AccessDenied = "org.freedesktop.DBus.Error.AccessDenied";

    private static readonly TimeSpan LookEvery = TimeSpan.FromSeconds(1), AnswerWithin = TimeSpan.FromMinutes(2);

    private readonly Lock _lock = new();
    private readonly IBoard _board;
    private readonly string _address;
    private readonly CuffClock _clock;
    private readonly ReplayGuard _guard;
    private readonly ConcurrentQueue<CuffResult> _results = new();
    private readonly CancellationTokenSource _stop = new();
    private readonly Task _link;
    private volatile string? _linkFault, _subscribedPath;
    private bool _isClockSet;

    public BluetoothCuff(IBoard board, string address, CuffClock clock)
    {
        _board = board;
        _address = address;
        _clock = clock;
        _guard = new ReplayGuard(board.Time, clock);
        _link = Task.Run(() => RunAsync(_stop.Token));
    }

    public string Identity => $"Bluetooth cuff {_address}";

    public bool IsReady { get; private set; }

    public string? Fault
    {
        get
        {
            if (_link.IsFaulted)
                return "The Bluetooth link has stopped: type readings, and call a technician.";
            lock (_lock)
                return _linkFault ?? _guard.Notice;
        }
    }

    public CuffResult? Take() => _results.TryDequeue(out CuffResult? result) ? result : null;

    /// <summary>The service has no way to start a measurement.</summary>
    public void RequestReading()
    {
    }

    public void Forget()
    {
        lock (_lock)
            _guard.Forget();
        _results.Clear();
    }

    public void Dispose()
    {
        _stop.Cancel();
        Task.WaitAny(_link);
        _stop.Dispose();
    }

    private async Task RunAsync(CancellationToken cancellation)
    {
        while (!cancellation.IsCancellationRequested)
        {
            try
            {
                using var bluez = new BlueZ(_board.SystemBus);
                _subscribedPath = null;
                NoteLink(isListening: false);
                await bluez.ConnectAsync(Indicated).WaitAsync(AnswerWithin, _board.Time, cancellation);
                while (true)
                {
                    await LookAsync(bluez).WaitAsync(AnswerWithin, _board.Time, cancellation);
                    await Task.Delay(LookEvery, _board.Time, cancellation);
                }
            }
            catch (Exception error) when (error is DBusExceptionBase or TimeoutException or OperationCanceledException)
            {
                const string Remedy = "start the bluetooth service and let this user use it";
                Report($"BlueZ does not answer on {_board.SystemBus}: {Remedy}");
                await Task.Delay(LookEvery, _board.Time, cancellation)
                    .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
        }
    }

    private async Task LookAsync(BlueZ bluez)
    {
        List<BlueZObject> objects = await bluez.ListAsync();
        BlueZObject? device = objects.Find(found => found.Interface == BlueZ.Device && found.Has("Address", _address));
        BlueZObject? Characteristic(string uuid) => objects.Find(found =>
            found.Interface == BlueZ.Characteristic
            && found.Has("UUID", uuid)
            && found.Path.StartsWith($"{device?.Path}/", StringComparison.Ordinal));

        BlueZObject? measurement = Characteristic(MeasurementUuid);
        Report(Problem(objects, device, measurement));
        bool isConnected = IsReady && device!.Is("Connected");
        if (!isConnected)
        {
            _isClockSet = false;
            NoteLink(isListening: false);
            if (IsReady)
                await TryAsync(bluez.CallAsync(device!, "Connect"));
        }
        else if (measurement is not null && device!.Is("ServicesResolved"))
        {
            if (!_isClockSet)
                await SetClockAsync(bluez, Characteristic(DateTimeUuid), Characteristic(CurrentTimeUuid));
            await ListenAsync(bluez, measurement);
        }
    }

    private string? Problem(List<BlueZObject> objects, BlueZObject? device, BlueZObject? measurement)
    {
        // Raspberry Pi OS can start with the radio blocked, and BlueZ cannot then power it on.
        if (!objects.Exists(found => found.Interface == BlueZ.Adapter && found.Is("Powered")))
            return "Bluetooth is off: run 'sudo rfkill unblock bluetooth' and 'bluetoothctl power on'";
        if (device?.Is("Paired") != true)
            return $"The cuff {_address} is not paired: run 'bluetoothctl pair {_address}'";
        if (measurement is null && device.Is("ServicesResolved"))
            return $"{_address} has no Blood Pressure Service: use a cuff that has";
        return null;
    }

    /// <summary>Some cuffs send nothing until this is done. One that refuses it is listened to all the same.</summary>
    private async Task SetClockAsync(BlueZ bluez, BlueZObject? dateTime, BlueZObject? currentTime)
    {
        DateTime now = _clock.LocalNow;
        if (dateTime is not null && await TryAsync(bluez.WriteAsync(dateTime, BluetoothTime.DateTime(now))))
            _clock.NoteSet(now);
        if (currentTime is not null && await TryAsync(bluez.WriteAsync(currentTime, BluetoothTime.CurrentTime(now))))
            _clock.NoteSet(now);
        _isClockSet = true;
    }

    private async Task ListenAsync(BlueZ bluez, BlueZObject measurement)
    {
        if (_subscribedPath != measurement.Path || !measurement.Is("Notifying"))
        {
            // The first indication can overtake the call's reply.
            NoteLink(isListening: false);
            _subscribedPath = measurement.Path;
            if (!await TryAsync(bluez.CallAsync(measurement, "StartNotify")))
                _subscribedPath = null;
        }

        NoteLink(isListening: _subscribedPath is not null);
    }

    private static async Task<bool> TryAsync(Task call)
    {
        try
        {
            await call;
            return true;
        }
        catch (DBusErrorReplyException error) when (error.ErrorName != AccessDenied)
        {
            // The cuff is asleep, or will not do this. If BlueZ itself has gone, the next look shows it.
            return false;
        }
    }

    private void Report(string? problem)
    {
        _linkFault = problem is null ? null : $"{problem}, and type readings meanwhile.";
        IsReady = problem is null;
    }

    private void NoteLink(bool isListening)
    {
        lock (_lock)
            _guard.NoteLink(isListening);
    }

    private void Indicated(string path, byte[] value)
    {
        lock (_lock)
        {
            if (path == _subscribedPath && _guard.Judge(value) is { } result)
                _results.Enqueue(result);
        }
    }
}
