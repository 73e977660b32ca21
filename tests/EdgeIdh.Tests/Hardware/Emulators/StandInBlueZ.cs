using System.Diagnostics;
using Tmds.DBus.Protocol;

namespace EdgeIdh.Tests.Hardware.Emulators;

/// <summary>BlueZ with one paired cuff and a neighbour's, on a <c>dbus-daemon</c> of its own.</summary>
internal sealed class StandInBlueZ : IPathMethodHandler, IDisposable
{
    public const string Address = "00:1A:2B:3C:4D:5E";

    private const string Device = "/org/bluez/hci0/dev_00_1A_2B_3C_4D_5E", Neighbour = "/org/bluez/hci0/dev_00_1A_2B_3C_4D_00";
    private const string Measurement = "/service0010/char0011", Clock = "/service0010/char0014";
    private const string Gatt = "org.bluez.GattCharacteristic1";

    private readonly TempFolder _folder = new();
    private readonly Process _daemon;
    private DBusConnection? _bus;
    private byte[][]? _stored;
    private volatile bool _connected, _notifying;

    public StandInBlueZ()
    {
        string config = _folder.Write("bus.conf", $"""
            <busconfig><listen>{BusAddress}</listen><auth>EXTERNAL</auth>
            <policy context="default"><allow own="*"/><allow send_destination="*"/><allow receive_sender="*"/></policy></busconfig>
            """);
        var start = new ProcessStartInfo("dbus-daemon", [$"--config-file={config}", "--nofork", "--print-address"])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        _daemon = Process.Start(start)!;
        Assert.NotNull(_daemon.StandardOutput.ReadLine());
    }

    public string BusAddress => $"unix:path={_folder["bus"]}";

    public bool IsPaired { get; set; } = true;

    public bool IsPowered { get; set; } = true;

    /// <summary>The short UUID of its clock. A cuff that has one sends nothing until that is set.</summary>
    public string? ClockKind { get; init; }

    public byte[]? ClockSetTo { get; private set; }

    public bool IsNotifying => _notifying;

    public string Path => "/";

    public bool HandlesChildPaths => true;

    public async Task StartAsync()
    {
        _bus = new DBusConnection(BusAddress);
        await _bus.ConnectAsync();
        _bus.AddMethodHandler(this);
        await _bus.RequestNameAsync("org.bluez", RequestNameOptions.None);
    }

    public void Stop()
    {
        _bus?.Dispose();
        Sleep();
    }

    /// <summary>The cuff takes connections, and sends these to whoever subscribes.</summary>
    public void Wake(params byte[][] stored) => _stored = stored;

    public void Sleep() => (_stored, _connected, _notifying, ClockSetTo) = (null, false, false, null);

    public void Indicate(byte[] value, bool byNeighbour = false)
    {
        using MessageWriter signal = _bus!.GetMessageWriter();
        signal.WriteSignalHeader(null, (byNeighbour ? Neighbour : Device) + Measurement, "org.freedesktop.DBus.Properties", "PropertiesChanged", "sa{sv}as");
        signal.WriteString(Gatt);
        signal.WriteDictionary(new Dictionary<string, VariantValue> { ["Value"] = VariantValue.Array(value) });
        signal.WriteArray(Array.Empty<string>());
        _bus.TrySendMessage(signal.CreateMessage());
    }

    public ValueTask HandleMethodAsync(MethodContext context)
    {
        switch (context.Request.PathAsString, $"{context.Request.InterfaceAsString}.{context.Request.MemberAsString}", _stored)
        {
            case ("/", "org.freedesktop.DBus.ObjectManager.GetManagedObjects", _):
                ReplyWithObjects(context);
                break;
            case (Device, "org.bluez.Device1.Connect", not null):
                _connected = true;
                ReplyWithNothing(context);
                break;
            case (Device + Measurement, $"{Gatt}.StartNotify", { } stored) when _connected:
                if (ClockKind is null || ClockSetTo is not null)
                    Array.ForEach(stored, value => Indicate(value));
                _notifying = true;
                ReplyWithNothing(context);
                break;
            case (Device + Clock, $"{Gatt}.WriteValue", _) when _connected && context.Request.SignatureAsString == "aya{sv}":
                ClockSetTo = context.Request.GetBodyReader().ReadArrayOfByte();
                ReplyWithNothing(context);
                break;
            default:
                context.ReplyError("org.bluez.Error.Failed", "le-connection-abort-by-local");
                break;
        }

        return default;
    }

    public void Dispose()
    {
        Stop();
        _daemon.Kill();
        _daemon.WaitForExit();
        _daemon.Dispose();
        _folder.Dispose();
    }

    private static void ReplyWithNothing(MethodContext context)
    {
        using MessageWriter reply = context.CreateReplyWriter(null);
        context.Reply(reply.CreateMessage());
    }

    private void ReplyWithObjects(MethodContext context)
    {
        const string Uuid = "00002a35-0000-1000-8000-00805f9b34fb";
        var cuff = new Dictionary<string, VariantValue>
        {
            ["Address"] = Address,
            ["Paired"] = IsPaired,
            ["Connected"] = _connected,
            ["ServicesResolved"] = _connected,
        };
        (string Path, string Interface, Dictionary<string, VariantValue> Properties)[] objects =
        [
            ("/org/bluez/hci0", "org.bluez.Adapter1", new() { ["Powered"] = IsPowered }),
            (Neighbour, "org.bluez.Device1", new() { ["Address"] = "00:1A:2B:3C:4D:00", ["Paired"] = true, ["Connected"] = true }),
            (Neighbour + Measurement, Gatt, new() { ["UUID"] = Uuid, ["Notifying"] = true }),
            (Device, "org.bluez.Device1", cuff),
            (Device + Clock, Gatt, new() { ["UUID"] = Uuid.Replace("2a35", ClockKind ?? "2a00", StringComparison.Ordinal) }),
            (Device + "/service0010/char000f", Gatt, new() { ["UUID"] = Uuid.Replace("2a35", "2a49", StringComparison.Ordinal) }),
            (Device + Measurement, Gatt, new() { ["UUID"] = Uuid, ["Notifying"] = _notifying }),
        ];

        using MessageWriter reply = context.CreateReplyWriter("a{oa{sa{sv}}}");
        ArrayStart paths = reply.WriteDictionaryStart();
        foreach ((string path, string @interface, Dictionary<string, VariantValue> properties) in objects)
        {
            reply.WriteDictionaryEntryStart();
            reply.WriteObjectPath(path);
            ArrayStart interfaces = reply.WriteDictionaryStart();
            reply.WriteDictionaryEntryStart();
            reply.WriteString("org.freedesktop.DBus.Introspectable");
            reply.WriteDictionary(new Dictionary<string, VariantValue>());
            reply.WriteDictionaryEntryStart();
            reply.WriteString(@interface);
            reply.WriteDictionary(properties);
            reply.WriteDictionaryEnd(interfaces);
        }

        reply.WriteDictionaryEnd(paths);
        context.Reply(reply.CreateMessage());
    }
}
