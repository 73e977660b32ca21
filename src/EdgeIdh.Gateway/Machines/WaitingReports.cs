using System.Text;
using System.Text.Json;
using EdgeIdh.Contracts.Commands;

namespace EdgeIdh.Gateway.Machines;

/// <summary>One machine's reports that wait for its chair, oldest first. Values are thinned, never a reading.</summary>
internal sealed class WaitingReports(TimeProvider time)
{
    public const int Most = 2000;

    private const int ThinFrom = 100;

    private static readonly TimeSpan ThinnedTo = TimeSpan.FromMinutes(1);

    private readonly Lock _lock = new();
    private readonly List<Entry> _entries = [];

    public int Count
    {
        get
        {
            lock (_lock)
                return _entries.Count;
        }
    }

    /// <summary>There is nothing left that could make room.</summary>
    public bool IsFull
    {
        get
        {
            lock (_lock)
                return _entries.Count >= Most && !_entries.Exists(IsValues);
        }
    }

    public MachineCommand? Next
    {
        get
        {
            lock (_lock)
                return _entries.FirstOrDefault()?.Command;
        }
    }

    public void Add(MachineCommand command)
    {
        lock (_lock)
        {
            if (_entries.Count >= ThinFrom && Supersedes(command))
                _entries.RemoveAt(_entries.Count - 1);
            else if (_entries.Count >= Most)
                RemoveOldestValues();
            _entries.Add(new Entry(command, Encoding.UTF8.GetString(CommandJson.Write(command)), time.GetTimestamp()));
        }
    }

    public void Remove(MachineCommand command)
    {
        lock (_lock)
            _entries.RemoveAll(entry => entry.Command.Id == command.Id);
    }

    /// <summary>The reports of readings that have waited for at least so long.</summary>
    public MachineCommand[] ReadingsWaitingFor(TimeSpan wait)
    {
        lock (_lock)
        {
            IEnumerable<Entry> waited = _entries.Where(entry => time.GetElapsedTime(entry.QueuedAt) >= wait);
            return [.. waited.Where(entry => !IsValues(entry)).Select(entry => entry.Command)];
        }
    }

    public string[] Saved()
    {
        lock (_lock)
            return [.. _entries.Select(entry => entry.Json)];
    }

    /// <summary>They are older than any that are here.</summary>
    public void Restore(IEnumerable<string> saved)
    {
        Entry Read(string json)
        {
            var command = (MachineCommand)CommandJson.Read(JsonElement.Parse(json));
            return new Entry(command, json, time.GetTimestamp());
        }

        lock (_lock)
            _entries.InsertRange(0, saved.Select(Read));
    }

    private static bool IsValues(Entry entry) => entry.Command.Reading is null;

    private void RemoveOldestValues()
    {
        int oldest = _entries.FindIndex(IsValues);
        if (oldest >= 0)
            _entries.RemoveAt(oldest);
    }

    /// <summary>
    /// The last values may give way if those before them are recent too, and they mark no turn in the treatment.
    /// </summary>
    private bool Supersedes(MachineCommand newer) =>
        _entries is [.., { Command: { Values: { } kept } older }, { Command.Values: { } last }]
        && newer.Values is { } values
        && newer.Time - older.Time < ThinnedTo
        && kept.InTreatment == last.InTreatment
        && last.InTreatment == values.InTreatment;

    private sealed record Entry(MachineCommand Command, string Json, long QueuedAt);
}
