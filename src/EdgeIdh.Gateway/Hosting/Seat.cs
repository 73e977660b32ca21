using System.Text;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Messaging;

namespace EdgeIdh.Gateway.Hosting;

/// <summary>An id that the gateway hosts or has hosted, and any board that has come for it.</summary>
internal sealed class Seat(ChairId id, IHostedChair chair)
{
    private readonly byte[] _instance = Encoding.UTF8.GetBytes($"\"{chair.Instance}\"");
    private int _isHandingOver;

    public ChairId Id => id;

    public IHostedChair Chair => chair;

    /// <summary>False once the chair has retired.</summary>
    public bool IsHosted { get; set; } = true;

    /// <summary>The other chair with this id has said that it is a board, and not another gateway's.</summary>
    public bool HasBoard { get; set; }

    public bool IsBoardInSession { get; set; }

    /// <summary>An outside broker gives the gateway back what its own chair has said.</summary>
    public bool IsEcho(Message message) => message.Payload.AsSpan().IndexOf(_instance) >= 0;

    public bool TryBeginHandOver() => Interlocked.Exchange(ref _isHandingOver, 1) == 0;

    public void EndHandOver() => Volatile.Write(ref _isHandingOver, 0);
}
