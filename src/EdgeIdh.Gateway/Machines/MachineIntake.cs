using System.Net;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Machines.KProtocol;
using EdgeIdh.Machines.Pcd01;

namespace EdgeIdh.Gateway.Machines;

/// <summary>
/// Takes what machines say. It goes on to the chair at once, so that a slow store delays no alarm, and is acknowledged
/// only when the store has it.
/// </summary>
internal sealed class MachineIntake(
    MachineBook book, MachineKeeper keeper, MachineCourier courier, RejectionLog rejections, TimeProvider time)
    : IPcd01Receiver
{
    private const string NoChair = "This sender has no chair. Give it one on the gateway's Fleet page.";

    private static readonly Ack StoreIsDown = new(AckCode.Rejected, "The gateway's store is down. Send it again.");

    private long _refused;

    public long RefusedCount => Interlocked.Read(ref _refused);

    public MachineProblem? LastRefusal { get; private set; }

    public async Task<Ack> TakeAsync(IReadOnlyList<Pcd01Message> machines, CancellationToken cancellation)
    {
        Machine?[] routes = book.Route([.. machines.Select(part => part.Sender)]);
        Ack[] acks = [.. machines.Zip(routes, Take)];

        // What a namesake has learnt, that it speaks for many, must outlast a restart too.
        IEnumerable<Machine> namesakes = machines.SelectMany(part => book.NamesakesOf(part.Sender));
        string[] names = [.. routes.OfType<Machine>().Concat(namesakes).Select(machine => machine.Name)];
        if (names.Length > 0 && !await keeper.StoreAsync(names, cancellation))
            return StoreIsDown;

        // A sender for many must not be held up by the one bed that has no chair.
        string? remark = acks.Select(ack => ack.Remark).FirstOrDefault(text => text is not null);
        Ack? rejected = Array.Find(acks, ack => ack.Code == AckCode.Rejected);
        Ack? whole = rejected ?? Array.Find(acks, ack => ack.Code == AckCode.Accepted);
        return whole is null ? acks[0] : whole with { Remark = whole.Remark ?? remark };
    }

    public void Take(Machine machine, KFrame frame)
    {
        machine.Take(memory => KTracker.Track(memory, frame, time.GetUtcNow(), time.LocalTimeZone));
        courier.Deliver(machine);
        keeper.Changed(machine.Name);
    }

    public void Refused(IPAddress from, string why)
    {
        Interlocked.Increment(ref _refused);
        LastRefusal = new MachineProblem(time.GetUtcNow(), $"{from}: {why}");
        rejections.Refused("a machine's message", from, why.TrimEnd('.'));
    }

    private Ack Take(Pcd01Message part, Machine? machine)
    {
        if (machine is null)
            return keeper.HasRecalled ? new Ack(AckCode.Error, NoChair) : StoreIsDown;
        if (machine.Take(memory => Pcd01Tracker.Track(memory, part, time.GetUtcNow())) is { } refusal)
            return new Ack(AckCode.Rejected, refusal);

        courier.Deliver(machine);
        string? skipped = part.Skipped.Count > 0 ? string.Join(' ', part.Skipped) : null;
        return new Ack(part.IsAllSkipped ? AckCode.Error : AckCode.Accepted, skipped);
    }
}
