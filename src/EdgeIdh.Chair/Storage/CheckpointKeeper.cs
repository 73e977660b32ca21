using System.IO.Hashing;
using System.Text;
using EdgeIdh.Chair.Commands;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Messaging.Delivery;

namespace EdgeIdh.Chair.Storage;

/// <summary>
/// Keeps a chair's <see cref="Checkpoint"/> up to date for as long as its disk is not. Any thread may call it.
/// </summary>
/// <param name="location">Names the computer and the data folder.</param>
internal sealed class CheckpointKeeper(string location, AnswerBook answers, Outbox outbox)
{
    // With the commands, they must fit in one message.
    private const int MostSessions = 16;
    private const int MostAnswers = 50;

    private readonly Lock _lock = new();
    private readonly OrderedDictionary<string, SessionSnapshot> _sessions = [];

    public string Owner { get; } = Convert.ToHexStringLower(XxHash64.Hash(Encoding.UTF8.GetBytes(location)));

    public void Keep(SessionSnapshot snapshot)
    {
        lock (_lock)
        {
            // A patient who has left needs only never to be taken for present.
            _sessions[snapshot.Position.Session!] = snapshot.HasEnded ? snapshot with { Commands = [] } : snapshot;

            // The first is the one that the disk still takes to be open.
            if (_sessions.Count > MostSessions)
                _sessions.RemoveAt(1);

            outbox.Post(new Checkpoint(Owner, [.. _sessions.Values], answers.Newest(MostAnswers)).ToMessage());
        }
    }

    /// <summary>The disk has caught up.</summary>
    public void Clear()
    {
        lock (_lock)
        {
            if (_sessions.Count > 0)
                outbox.Post(new Message(Topic.Checkpoint, []));
            _sessions.Clear();
        }
    }
}
