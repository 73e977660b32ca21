using EdgeIdh.Contracts;
using EdgeIdh.Formats.Hl7;

namespace EdgeIdh.Machines.Pcd01;

/// <summary>Reads IHE PCD-01, an HL7 ORU^R01 of device observations. It never looks inside PID.</summary>
/// <param name="localZone">For a sender whose times state no offset.</param>
public sealed class Pcd01Decoder(ObservationCodes codes, TimeZoneInfo localZone)
{
    public const int MostMachinesInMessage = 500;

    private const int LongestName = 64;
    private const string NoTime = "It does not say when it was sent. Give a time, at least to the minute, in MSH-7.";
    private const string TwoPatients =
        "It holds two patients, and no bed or device to tell them apart. Give PV1-3 or OBX-18.";

    /// <returns>One for each machine that the message speaks of, and at least one.</returns>
    /// <exception cref="BadInputException">It is no PCD-01 message, or does not say who sent it and when.</exception>
    public IReadOnlyList<Pcd01Message> Decode(Hl7Message message)
    {
        Hl7Segment header = message.Header;
        if (header.Text(9) != "ORU" || header.Text(9, 2) is not ("R01" or ""))
            throw new BadInputException("It is not an ORU^R01, which is the only type that is taken here.");

        var sender = new Sender(NameOf(header.Text(3)), NameOf(header.Text(3, 2)));
        if (!sender.OwnNames.Any())
            throw new BadInputException("It does not say who sent it. Give the machine's name in MSH-3.");

        DateTimeOffset sentAt = Hl7Text.ParseTime(header.Text(7), localZone.GetUtcOffset)
            ?? throw new BadInputException(NoTime);
        var times = new MessageTimes(sentAt, Hl7Text.HasZone(header.Text(7)), localZone);

        Dictionary<Sender, ObservationRows> machines = GroupByMachine(message, sender, times);
        if (machines.Count == 0)
            machines[sender] = new ObservationRows(codes, times);
        bool isTest = header.Text(11) is "T" or "D";
        return [.. machines.Select(machine => machine.Value.ToMessage(machine.Key) with { IsTest = isTest })];
    }

    /// <summary>A name goes into pages, logs and settings, so it is kept short and free of their separators.</summary>
    private static string NameOf(string text) => string.Concat(text.Take(LongestName).Select(SafeInName));

    private static char SafeInName(char c) => char.IsControl(c) || char.IsSurrogate(c) || c is ',' or '=' ? '_' : c;

    private static string BedOf(Hl7Segment visit) =>
        NameOf(string.Join('.', visit.Components(3).Take(3).Where(part => part.Length > 0)));

    private Dictionary<Sender, ObservationRows> GroupByMachine(Hl7Message message, Sender sender, MessageTimes times)
    {
        Dictionary<Sender, ObservationRows> machines = [];
        List<Hl7Segment> patientsRows = [];
        Sender machine = sender;
        int patients = 0;

        // Rows that come before the first OBX-18 of a patient's are that device's too.
        void Flush()
        {
            if (patientsRows.Any(row => row.Name == "OBX"))
                RowsOf(machines, machine, patients, times).Add(patientsRows);
            patientsRows = [.. patientsRows.Where(row => row.Name == "OBR").TakeLast(1)];
        }

        foreach (Hl7Segment segment in message.Segments)
        {
            if (segment.Name is "PID" or "PV1")
            {
                Flush();
                patients += segment.Name == "PID" ? 1 : 0;
                machine = sender with { Bed = segment.Name == "PV1" ? BedOf(segment) : "" };
            }
            else if (segment.Name == "OBX" && DeviceOf(segment) is { Length: > 0 } device && device != machine.Device)
            {
                if (machine.Device.Length > 0)
                    Flush();
                machine = machine with { Device = device };
            }

            if (segment.Name is "OBR" or "OBX")
                patientsRows.Add(segment);
        }

        Flush();
        return machines;
    }

    private ObservationRows RowsOf(
        Dictionary<Sender, ObservationRows> machines, Sender machine, int patient, MessageTimes times)
    {
        if (!machines.TryGetValue(machine, out ObservationRows? rows))
        {
            rows = new ObservationRows(codes, times) { Patient = patient };
            machines[machine] = rows;
        }

        if (machines.Count > MostMachinesInMessage)
        {
            throw new BadInputException(
                $"It speaks of over {MostMachinesInMessage} machines. Send fewer in each message.");
        }

        if (rows.Patient != patient)
            throw new BadInputException(TwoPatients);
        return rows;
    }

    private static string DeviceOf(Hl7Segment row) => NameOf(row.Text(18).Length > 0 ? row.Text(18) : row.Text(18, 3));
}

/// <summary>Reads the times in one message. One with no offset is in the zone that MSH-7 is in.</summary>
internal sealed record MessageTimes(DateTimeOffset SentAt, bool SentAtHasZone, TimeZoneInfo LocalZone)
{
    public DateTimeOffset? Parse(string text) =>
        Hl7Text.ParseTime(text, clock => SentAtHasZone ? SentAt.Offset : LocalZone.GetUtcOffset(clock));
}
