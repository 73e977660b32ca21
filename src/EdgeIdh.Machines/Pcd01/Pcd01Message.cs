using EdgeIdh.Contracts.Measurements;

namespace EdgeIdh.Machines.Pcd01;

/// <summary>Who sent a message, and for which machine. A part that it does not give is empty.</summary>
/// <param name="Name">With the next, MSH-3.</param>
/// <param name="Bed">PV1-3, which a device gateway gives: ward, room and bed with dots between them.</param>
/// <param name="Device">OBX-18.</param>
public sealed record Sender(string Name, string Eui64, string Bed = "", string Device = "")
{
    /// <summary>The names under which a technician may give all that this sender says to one chair.</summary>
    public IEnumerable<string> OwnNames => new[] { Eui64, Name }.Where(name => name.Length > 0);

    /// <summary>The names of one machine among several that the sender speaks for, the most exact first.</summary>
    public IEnumerable<string> MachineNames =>
    [
        .. Device.Length > 0 ? OwnNames.Select(name => $"{name}/{Device}").Append(Device) : [],
        .. Bed.Length > 0 ? OwnNames.Select(name => $"{name}/{Bed}") : [],
    ];
}

/// <param name="TakenAt">By the machine's clock.</param>
/// <param name="HasOwnTime">False if that is only its message's time, which a repeat would not share.</param>
public sealed record DatedReading(ShownReading Reading, DateTimeOffset TakenAt, bool HasOwnTime);

/// <summary>What a PCD-01 message says of one machine. It holds nothing of the patient's identity.</summary>
/// <param name="SentAt">MSH-7, by the machine's clock.</param>
/// <param name="Readings">Oldest first.</param>
/// <param name="Skipped">Why each value that was left out could not be used.</param>
public sealed record Pcd01Message(
    Sender Sender,
    DateTimeOffset SentAt,
    MachineValues Values,
    IReadOnlyList<DatedReading> Readings,
    IReadOnlyList<string> Skipped)
{
    /// <summary>MSH-11 says that it is for training or debugging.</summary>
    public bool IsTest { get; init; }

    public bool IsAllSkipped => Skipped.Count > 0 && Readings.Count == 0 && Values == new MachineValues();
}
