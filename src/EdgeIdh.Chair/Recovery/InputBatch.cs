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

    public bool HasRoomFor(SessionInput input) =>
        Inputs.Count < MostInputs && (input.Samples.IsGap || _samples + input.Samples.Length <= MostSamples);

    public void AddCopy(SessionInput input)
    {
        SampleBlock block = input.Samples;
        if (block.IsGap)
        {
            Inputs.Add(input);
            return;
        }

        for (int channel = 0; channel < channels; channel++)
            block[channel].CopyTo(_channels[channel].AsSpan(_samples));
        SampleBlock copy = new SampleBlock(_channels, MostSamples).Slice(_samples, block.Length);
        Inputs.Add(new SessionInput(copy));
        _samples += block.Length;
    }

    public void Clear()
    {
        Inputs.Clear();
        _samples = 0;
    }
}
