using EdgeIdh.Chair.Recovery;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Monitoring;
using EdgeIdh.Monitoring.Inputs;
using EdgeIdh.Recordings.Idh;

namespace EdgeIdh.Tests.Chair;

public sealed class ReplayPipelineTests
{
    private static readonly SignalLayout Layout = new(250, [new(Role.Ppg, "ppg", "V"), new(Role.Ring, "ring", "V")]);

    [Fact]
    public void Every_input_comes_out_in_order_though_the_reader_reuses_its_buffers()
    {
        using ReplayPipeline pipeline = Over(Inputs().Take(300));

        Assert.Equal([.. Inputs().Take(300).Select(Describe)], [.. pipeline.Inputs().Select(Describe)]);
    }

    [Fact]
    public void A_failure_to_read_reaches_the_monitors_thread()
    {
        IEnumerable<SessionInput> failing =
            Inputs().Select((input, place) => place < 100 ? input : throw new IOException("The card has gone."));
        using ReplayPipeline pipeline = Over(failing);

        Assert.Equal("The card has gone.", Assert.Throws<IOException>(() => pipeline.Inputs().Count()).Message);
    }

    [Fact]
    public void A_replay_that_is_abandoned_closes_its_recording()
    {
        bool isClosed = false;
        IEnumerable<SessionInput> Endless()
        {
            try
            {
                foreach (SessionInput input in Inputs())
                    yield return input;
            }
            finally
            {
                isClosed = true;
            }
        }

        using (ReplayPipeline pipeline = Over(Endless()))
            Assert.Equal(5, pipeline.Inputs().Take(5).Count());

        Assert.True(isClosed);
    }

    private static ReplayPipeline Over(IEnumerable<SessionInput> inputs) =>
        new(inputs, Layout, new SessionMonitor(Layout, new MonitorSettings(), _ => { }).StartRingLookAhead()!);

    private static IEnumerable<SessionInput> Inputs()
    {
        var random = new Random(1);
        double[][] channels = [.. Layout.Channels.Select(_ => new double[RecordingReplay.MostSamplesAtOnce])];
        while (true)
        {
            int length = random.Next(10) == 0 ? RecordingReplay.MostSamplesAtOnce : random.Next(1, 2000);
            foreach (double[] channel in channels)
                Array.Fill(channel, random.NextDouble());
            yield return random.Next(8) switch
            {
                0 => SessionInput.Of(new CuffCommand(random.Next(80, 180))),
                1 => new SessionInput(SampleBlock.Gap(3 * length)),
                _ => new SessionInput(new SampleBlock(channels, length)),
            };
        }
    }

    private static string Describe(SessionInput input)
    {
        SampleBlock block = input.Samples;
        return block.IsGap ? $"{input.Entry} {block.Length}" : $"{block.Length} {block[0][0]} {block[1][^1]}";
    }
}
