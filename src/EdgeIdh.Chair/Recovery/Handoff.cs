using System.Diagnostics.CodeAnalysis;

namespace EdgeIdh.Chair.Recovery;

/// <summary>
/// A queue from one thread to another. A taker sleeps at once, where the library's queues spin first, on a core that
/// the other threads of a replay need.
/// </summary>
internal sealed class Handoff<T>
{
    private readonly Queue<T> _items = new();
    private bool _isClosed;

    public void Add(T item)
    {
        lock (_items)
        {
            _items.Enqueue(item);
            Monitor.Pulse(_items);
        }
    }

    public void Close()
    {
        lock (_items)
        {
            _isClosed = true;
            Monitor.Pulse(_items);
        }
    }

    /// <summary>Waits for an item. False once it is closed and empty.</summary>
    public bool TryTake([MaybeNullWhen(false)] out T item)
    {
        lock (_items)
        {
            while (_items.Count == 0 && !_isClosed)
                Monitor.Wait(_items);
            return _items.TryDequeue(out item);
        }
    }
}
