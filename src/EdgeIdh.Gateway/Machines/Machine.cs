using System.Security.Cryptography;
using System.Text;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Gateway.Live;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Gateway.Store;
using EdgeIdh.Machines;
using EdgeIdh.Machines.Pcd01;
using EdgeIdh.Messaging;

namespace EdgeIdh.Gateway.Machines;

/// <summary>A machine that has a chair: what is remembered of it, and what its chair has yet to take.</summary>
internal sealed class Machine(MachineAssignment assignment, bool fromSettings, TimeProvider time)
{
    public const int MostMessagesPerS = 100;

    private const string SpeaksForMany =
        "It names several beds or devices, so none of its messages reaches this chair. Give each its own chair.";

    private readonly Lock _lock = new();
    private readonly TokenBucket _rate = new(MostMessagesPerS, burst: 20 * MostMessagesPerS, time);
    private readonly WaitingReports _waiting = new(time);
    private MachineMemory _memory = MachineMemory.None;
    private MachineIdentity _identity = new();
    private MachineProblem? _problem;
    private long _messages;
    private long _skipped;
    private bool _isHeard;
    private bool _isRetired;

    public MachineAssignment Assignment => assignment;

    public string Name => assignment.Source;

    public ChairId Chair => assignment.Chair;

    public bool FromSettings => fromSettings;

    /// <summary>Any thread may use it.</summary>
    public WaitingReports Waiting => _waiting;

    /// <summary>Notes the bed and device of a message that bears only this machine's sender's name.</summary>
    public void Learn(Sender sender)
    {
        static bool Differ(string known, string given) => known.Length > 0 && given.Length > 0 && known != given;

        lock (_lock)
        {
            bool namesAnother = Differ(_identity.Bed, sender.Bed) || Differ(_identity.Device, sender.Device);
            _identity = new MachineIdentity(
                _identity.Bed.Length > 0 ? _identity.Bed : sender.Bed,
                _identity.Device.Length > 0 ? _identity.Device : sender.Device,
                _identity.SpeaksForMany || namesAnother);
        }
    }

    /// <summary>
    /// Whether such a message is from this machine; if not, it counts as skipped. Once the sender has named two beds
    /// or devices, none is: it speaks for many, or it has been moved.
    /// </summary>
    public bool TryClaim()
    {
        lock (_lock)
        {
            if (_identity.SpeaksForMany)
                Note(SpeaksForMany);
            return !_identity.SpeaksForMany;
        }
    }

    /// <summary>Queues the news in one of its messages.</summary>
    /// <returns>Why the message could not be taken, or null.</returns>
    public string? Take(Func<MachineMemory, MachineNews> track)
    {
        lock (_lock)
        {
            string? refusal = RefusalOfMore();
            if (refusal is not null)
            {
                Note(refusal);
                return refusal;
            }

            MachineNews news = track(_memory);
            _memory = news.Memory;
            _isHeard = true;
            _messages++;
            foreach (string why in news.Skipped)
                Note(why);
            foreach (MachineReport report in news.Reports)
                _waiting.Add(MachineCommand.Of(report) with { Id = IdOf(report) });
            return null;
        }
    }

    /// <summary>Counts something of this machine's that was skipped or refused.</summary>
    public void Note(string why)
    {
        lock (_lock)
        {
            _skipped++;
            _problem = new MachineProblem(time.GetUtcNow(), why);
        }
    }

    /// <summary>Takes over what was known under its name, so that no reading counts again at another chair.</summary>
    /// <param name="keepsIdentity">False when a person has just given it its chair, and so vouches for it anew.</param>
    public void Inherit(MachineRow row, bool keepsIdentity)
    {
        lock (_lock)
        {
            if (!_isHeard)
                _memory = MachineMemory.Read(row.Memory);
            if (row.Chair != Chair)
                return;

            _waiting.Restore(row.Waiting);
            if (keepsIdentity)
                _identity = row.Identity;
        }
    }

    /// <summary>Goes on from the counts that were listed under its name, before it was given this chair.</summary>
    public void CountOnFrom(MachineView listed)
    {
        lock (_lock)
        {
            _messages += listed.Messages;
            _skipped += listed.Skipped;
        }
    }

    /// <summary>It takes no more, since another has its name now, or it has no chair.</summary>
    public void Retire()
    {
        lock (_lock)
            _isRetired = true;
    }

    public MachineRow ToRow()
    {
        lock (_lock)
            return new MachineRow(Name, Chair, FromSettings, _identity, _memory.Write(), _waiting.Saved());
    }

    public MachineView View()
    {
        lock (_lock)
        {
            return new MachineView(Name, assignment.PolledAt?.Scheme ?? MachineView.Pcd01)
            {
                Unit = Chair.Unit,
                Chair = Chair.Chair,
                FromSettings = FromSettings,
                LastHeard = _memory.LastHeard,
                ClockBehindS = _memory.ClockBehindS is { } behindS ? Math.Round(behindS) : null,
                Messages = _messages,
                Skipped = _skipped,
                Waiting = _waiting.Count,
                Problem = _problem,
            };
        }
    }

    private string? RefusalOfMore()
    {
        if (_isRetired)
            return "Its chair has just been changed. Send it again.";
        if (!_rate.TryTake())
            return $"It sends over {MostMessagesPerS} messages a second.";
        return _waiting.IsFull ? $"Its chair has not taken the last {WaitingReports.Most} reports." : null;
    }

    /// <summary>A reading keeps its id however often it is reported, so that its chair too counts it once.</summary>
    private string IdOf(MachineReport report)
    {
        if (report.ReadingMark is null)
            return CommandRelay.NewId();

        byte[] hash = SHA256.HashData(Encoding.UTF8.GetBytes($"{Name.ToLowerInvariant()} {report.ReadingMark}"));
        return $"reading-{Convert.ToHexStringLower(hash, 0, 12)}";
    }
}
