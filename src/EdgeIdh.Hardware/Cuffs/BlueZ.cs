using Tmds.DBus.Protocol;

namespace EdgeIdh.Hardware.Cuffs;

/// <summary>One interface of one of BlueZ's objects.</summary>
internal sealed record BlueZObject(string Path, string Interface, Dictionary<string, VariantValue> Properties)
{
    public bool Is(string flag) => Properties.TryGetValue(flag, out VariantValue value) && value.GetBool();

    public bool Has(string property, string text) =>
        Properties.TryGetValue(property, out VariantValue value)
        && text.Equals(value.GetString(), StringComparison.OrdinalIgnoreCase);
}

/// <summary>The little of BlueZ's D-Bus interface that a cuff needs.</summary>
internal sealed class BlueZ(string busAddress) : IDisposable
{
    public const string Adapter = "org.bluez.Adapter1", Device = "org.bluez.Device1";
    public const string Characteristic = "org.bluez.GattCharacteristic1";

    private const string Service = "org.bluez";

    private readonly DBusConnection _bus = new(busAddress);

    /// <param name="indicated">Told the path and value of every characteristic that changes.</param>
    public async Task ConnectAsync(Action<string, byte[]> indicated)
    {
        await _bus.ConnectAsync();
        var rule = new MatchRule
        {
            Type = MessageType.Signal,
            Sender = Service,
            Interface = "org.freedesktop.DBus.Properties",
            Member = "PropertiesChanged",
            Arg0 = Characteristic,
        };
        await _bus.AddMatchAsync(
            rule,
            ReadChange,
            (Notification<(string Path, byte[]? Value)> change) =>
            {
                if (change.HasValue && change.Value.Value is { } value)
                    indicated(change.Value.Path, value);
            },
            emitOnCapturedContext: false,
            ObserverFlags.None);
    }

    public Task<List<BlueZObject>> ListAsync() =>
        _bus.CallMethodAsync(Call("/", "org.freedesktop.DBus.ObjectManager", "GetManagedObjects"), ReadObjects, null);

    public Task CallAsync(BlueZObject target, string method) =>
        _bus.CallMethodAsync(Call(target.Path, target.Interface, method));

    public Task WriteAsync(BlueZObject characteristic, byte[] value)
    {
        using MessageWriter writer = _bus.GetMessageWriter();
        writer.WriteMethodCallHeader(Service, characteristic.Path, Characteristic, "WriteValue", "aya{sv}");
        writer.WriteArray(value);
        writer.WriteDictionary(new Dictionary<string, VariantValue>());
        return _bus.CallMethodAsync(writer.CreateMessage());
    }

    public void Dispose() => _bus.Dispose();

    private static (string Path, byte[]? Value) ReadChange(Message message, object? _)
    {
        Reader reader = message.GetBodyReader();
        reader.ReadString();
        Dictionary<string, VariantValue> changed = reader.ReadDictionaryOfStringToVariantValue();
        byte[]? bytes = changed.TryGetValue("Value", out VariantValue value) ? value.GetArray<byte>() : null;
        return (message.PathAsString!, bytes);
    }

    private static List<BlueZObject> ReadObjects(Message message, object? _)
    {
        List<BlueZObject> objects = [];
        Reader reader = message.GetBodyReader();
        for (ArrayEnd paths = reader.ReadDictionaryStart(); reader.HasNext(paths);)
        {
            string path = reader.ReadObjectPathAsString();
            for (ArrayEnd interfaces = reader.ReadDictionaryStart(); reader.HasNext(interfaces);)
                objects.Add(new BlueZObject(path, reader.ReadString(), reader.ReadDictionaryOfStringToVariantValue()));
        }

        return objects;
    }

    private MessageBuffer Call(string path, string @interface, string method)
    {
        using MessageWriter writer = _bus.GetMessageWriter();
        writer.WriteMethodCallHeader(Service, path, @interface, method);
        return writer.CreateMessage();
    }
}
