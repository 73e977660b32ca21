using EdgeIdh.Methods.Ring;
using EdgeIdh.Monitoring.Inputs;
using EdgeIdh.Signals;

namespace EdgeIdh.Chair.Recovery;

/// <summary>
/// Spreads a replay over three threads: one decodes the recording, one fits the ring's beats, and the caller's runs the
/// monitor. A few batches of inputs go round from each to the next, so every thread sees every input, in order.
/// </summary>
internal sealed class ReplayPipeline : IDisposable
{
    private const int Batches = 6;

    private readonly Handoff<InputBatch> _empty = new();
    private readonly Handoff<InputBatch> _decoded = new();
    private readonly Handoff<InputBatch> _fitted = new();
    private readonly Task _decoding;
    private readonly Task _fitting;

    public ReplayPipeline(IEnumerable<SessionInput> inputs, SignalLayout layout, RingLookAhead ring)
    {
        for (int i = 0; i < Batches; i++)
            _empty.Add(new InputBatch(layout.Channels.Count));
        _decoding = Start(() => Decode(inputs), _decoded);
        _fitting = Start(() => Fit(ring), _fitted);
    }

    /// <summary>Each input holds until the next is asked for. A failure to read is thrown here.</summary>
    public IEnumerable<SessionInput> Inputs()
    {
        while (_fitted.TryTake(out InputBatch? batch))
        {
            foreach (SessionInput input in batch.Inputs)
                yield return input;
            batch.Clear();
            _empty.Add(batch);
        }

        _fitting.GetAwaiter().GetResult();
        _decoding.GetAwaiter().GetResult();
    }

    public void Dispose()
    {
        _empty.Close();
        Task.WaitAny(Task.WhenAll(_decoding, _fitting));
    }

    private static Task Start(Action stage, Handoff<InputBatch> output) => OwnThread.Run(() =>
    {
        try
        {
            stage();
        }
        finally
        {
            output.Close();
        }
    });

    /// <returns>False if the fit threw. The method will then meet the same fault itself, behind its fence.</returns>
    private static bool TryFit(RingLookAhead ring, InputBatch batch)
    {
        try
        {
            foreach (SessionInput input in batch.Inputs)
                ring.Push(input.Samples);
            return true;
        }
        catch (Exception)
        {
            return false;
        }
    }

    private void Decode(IEnumerable<SessionInput> inputs)
    {
        using IEnumerator<SessionInput> input = inputs.GetEnumerator();
        bool hasMore = input.MoveNext();
        while (hasMore && _empty.TryTake(out InputBatch? batch))
        {
            while (hasMore && batch.TryAddCopy(input.Current))
                hasMore = input.MoveNext();
            _decoded.Add(batch);
        }
    }

    private void Fit(RingLookAhead ring)
    {
        bool isSound = true;
        while (_decoded.TryTake(out InputBatch? batch))
        {
            isSound = isSound && TryFit(ring, batch);
            _fitted.Add(batch);
        }
    }
}
