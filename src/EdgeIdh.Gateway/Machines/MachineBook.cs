using EdgeIdh.Contracts;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Gateway.Store;
using EdgeIdh.Machines.Pcd01;

namespace EdgeIdh.Gateway.Machines;

/// <summary>Which machine stands at which chair, and the senders that have none yet.</summary>
internal sealed class MachineBook
{
    private const int MostMachines = 5000;
    private const int MostStrangers = 500;

    private readonly Lock _lock = new();
    private readonly Dictionary<string, Machine> _machines = new(StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<string, MachineView> _strangers = new(StringComparer.OrdinalIgnoreCase);
    private readonly GatewaySettings _settings;
    private readonly TimeProvider _time;

    public MachineBook(GatewaySettings settings, TimeProvider time)
    {
        _settings = settings;
        _time = time;
        foreach (MachineAssignment assignment in settings.Machines.Assignments)
            _machines[assignment.Source] = new Machine(Served(assignment), fromSettings: true, time);
    }

    public Machine[] All
    {
        get
        {
            lock (_lock)
                return [.. _machines.Values];
        }
    }

    public Machine? Find(string name)
    {
        lock (_lock)
            return _machines.GetValueOrDefault(name);
    }

    /// <summary>The machine that each part of a message is from; null, and listed, for one that has no chair.</summary>
    public Machine?[] Route(IReadOnlyList<Sender> senders)
    {
        lock (_lock)
        {
            // A name that covers several of these must find that out before any is filed under it.
            foreach (Sender sender in senders.Where(sender => FirstKnown(sender.MachineNames) is null))
                PushingNamesakeOf(sender)?.Learn(sender);

            Machine?[] machines = [.. senders.Select(OwnerOf)];
            foreach ((Sender sender, Machine? machine) in senders.Zip(machines))
            {
                if (machine is null)
                    ListStranger(sender);
                else if (_strangers.Count > 0)
                    _strangers.Remove(ListedName(sender));
            }

            return machines;
        }
    }

    /// <summary>Those that were given a chair for their whole name, whose messages these might have been.</summary>
    public IEnumerable<Machine> NamesakesOf(Sender sender) => sender.OwnNames.Select(Find).OfType<Machine>();

    /// <exception cref="ConflictException">The settings give it a chair, or there is no room.</exception>
    public Machine Assign(MachineAssignment assignment)
    {
        lock (_lock)
        {
            Machine? before = Changeable(assignment.Source);
            if (before is null && _machines.Count >= MostMachines)
                throw new ConflictException($"This gateway has {MostMachines} machines already. Remove one first.");

            var machine = new Machine(Served(assignment), fromSettings: false, _time);
            before?.Retire();
            if (before is not null)
                machine.Inherit(before.ToRow(), keepsIdentity: false);
            if ((before?.View() ?? _strangers.GetValueOrDefault(assignment.Source)) is { } listed)
                machine.CountOnFrom(listed);
            _machines[assignment.Source] = machine;
            _strangers.Remove(assignment.Source);
            return machine;
        }
    }

    /// <summary>Takes a machine's chair away, or a sender that has none off the list.</summary>
    public void Remove(string name)
    {
        lock (_lock)
        {
            Changeable(name)?.Retire();
            if (!_machines.Remove(name) && !_strangers.Remove(name))
                throw new NotFoundException("such machine");
        }
    }

    /// <summary>Takes up what the store holds. The settings outrank it.</summary>
    /// <returns>The names that were in the settings and are not now.</returns>
    public List<string> Recall(IEnumerable<MachineRow> rows)
    {
        List<string> dropped = [];
        lock (_lock)
        {
            foreach (MachineRow row in rows)
            {
                if (!row.FromSettings)
                {
                    var assignment = new MachineAssignment(row.Name, row.Chair);
                    _machines.TryAdd(row.Name, new Machine(assignment, fromSettings: false, _time));
                }

                if (_machines.TryGetValue(row.Name, out Machine? machine))
                    machine.Inherit(row, keepsIdentity: true);
                else
                    dropped.Add(row.Name);
            }
        }

        return dropped;
    }

    /// <summary>Senders that have no chair come first.</summary>
    public MachineView[] Views()
    {
        lock (_lock)
        {
            IEnumerable<MachineView> all = _strangers.Values.Concat(_machines.Values.Select(machine => machine.View()));
            var strangersFirst = all.OrderBy(view => view.Chair is not null);
            return [.. strangersFirst.ThenBy(view => view.Source, StringComparer.OrdinalIgnoreCase)];
        }
    }

    /// <summary>The most exact name, so that giving it a chair can never take in another machine.</summary>
    private static string ListedName(Sender sender) =>
        sender.MachineNames.FirstOrDefault(name => name.StartsWith($"{sender.Name}/", StringComparison.Ordinal))
        ?? sender.MachineNames.Concat(sender.OwnNames).First();

    private Machine? OwnerOf(Sender sender)
    {
        if (FirstKnown(sender.MachineNames) is { } exact)
            return exact;

        Machine? namesake = PushingNamesakeOf(sender);
        return namesake?.TryClaim() == true ? namesake : null;
    }

    /// <summary>A machine that is polled sends no message, whatever its name.</summary>
    private Machine? PushingNamesakeOf(Sender sender) =>
        FirstKnown(sender.OwnNames) is { Assignment.PolledAt: null } namesake ? namesake : null;

    private Machine? FirstKnown(IEnumerable<string> names) =>
        names.Select(_machines.GetValueOrDefault).FirstOrDefault(machine => machine is not null);

    private void ListStranger(Sender sender)
    {
        string name = ListedName(sender);
        if (!_strangers.TryGetValue(name, out MachineView? before) && _strangers.Count >= MostStrangers)
            _strangers.Remove(_strangers.Values.MinBy(view => view.LastHeard)!.Source);

        long messages = (before?.Messages ?? 0) + 1;
        _strangers[name] = new MachineView(name, MachineView.Pcd01)
        {
            LastHeard = _time.GetUtcNow(),
            Messages = messages,
        };
    }

    /// <exception cref="ConflictException">The settings give it its chair.</exception>
    private Machine? Changeable(string name)
    {
        Machine? machine = _machines.GetValueOrDefault(name);
        if (machine is not { FromSettings: true })
            return machine;
        throw new ConflictException(
            $"{name} has its chair from the gateway's settings. Change it there, and restart the gateway.");
    }

    private MachineAssignment Served(MachineAssignment assignment)
    {
        if (_settings.Serves(assignment.Chair.Unit))
            return assignment;
        throw new BadInputException(
            $"{assignment.Chair}: this gateway does not serve that unit. Check the unit, or --units.");
    }
}
