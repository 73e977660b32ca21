using EdgeIdh.Monitoring.Inputs;
using EdgeIdh.Recordings.Idh;
using EdgeIdh.Signals;

namespace EdgeIdh.Chair.Recovery;

/// <summary>A run of a recording's inputs, with samples of their own, so that they can pass to another thread.</summary>
internal sealed class InputBatch(int channels)
{
    private const int MostSamples = RecordingReplay.MostSamplesAtOnce;
    private const int MostInputs = 1024;

    private readonly double[][] _channels = [.. Enumerable.Range(0, channels).Select(_ => new double[MostSamples])];
    private int _samples;

    public List<SessionInput> Inputs { get; } = [];

    /// <returns>False if it is full. An empty batch has room for any input.</returns>
    public bool TryAddCopy(SessionInput input)
    {
        SampleBlock block = input.Samples;
        bool hasRoom = Inputs.Count < MostInputs && (block.IsGap || _samples + block.Length <= MostSamples);
        if (hasRoom)
            Inputs.Add(block.IsGap ? input : new SessionInput(Copy(block)));
        return hasRoom;
    }

    public void Clear()
    {
        Inputs.Clear();
        _samples = 0;
    }

    private SampleBlock Copy(SampleBlock block)
    {
        int start = _samples;
        for (int channel = 0; channel < channels; channel++)
            block[channel].CopyTo(_channels[channel].AsSpan(start));
        _samples += block.Length;
        return new SampleBlock(_channels, _samples).Slice(start, block.Length);
    }
}
