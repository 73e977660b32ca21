using CsCheck;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Formats;
using EdgeIdh.Methods.Ring;
using EdgeIdh.Monitoring;
using EdgeIdh.Monitoring.Inputs;
using EdgeIdh.Monitoring.Outputs;
using EdgeIdh.Recordings;
using EdgeIdh.Recordings.Idh;
using EdgeIdh.Research;
using EdgeIdh.Simulation;

namespace EdgeIdh.Tests.Monitoring;

public sealed class DeterminismTests
{
    private static readonly Gen<Script> Scripts =
        Gen.Select(Gen.Enum<Scenario>(), Gen.Int[0, 1 << 20], Gen.OneOfConst(125, 333, 1000), (scenario, seed, rateHz) =>
        new Script(scenario, seed, rateHz));

    [Fact]
    public void Cutting_the_input_into_other_blocks_changes_no_output_bit() =>
        Gen.Select(Scripts, Gen.OneOfConst(1, 7, 260, 5000)).ForAll(10, input =>
        {
            List<string> whole = [.. Bench.Run(input.Item1.Feed()).Select(Bench.Bits)];

            Assert.True(whole.Count > 500);
            Assert.Equal(whole, Bench.Run(input.Item1.Feed(longestBlock: input.Item2)).Select(Bench.Bits));
        });

    [Fact]
    public void Stopping_early_gives_a_prefix_that_has_every_row_up_to_then() =>
        Gen.Select(Scripts, Gen.OneOf(Gen.Double[0, 400], Gen.Int[0, 80].Select(rows => 5.0 * rows))).ForAll(10, input =>
        {
            List<Output> whole = Bench.Run(input.Item1.Feed()), part = Bench.Run(input.Item1.Feed(), untilS: input.Item2);

            Assert.Equal(whole.Take(part.Count).Select(Bench.Bits), part.Select(Bench.Bits));
            Assert.Equal((int)(input.Item2 / 5), part.OfType<FeatureRow>().Count());
            Assert.Equal(whole.OfType<AlarmChanged>().Count(change => change.TimeS <= input.Item2),
                part.OfType<AlarmChanged>().Count(change => change.TimeS <= input.Item2));
        });

    [Fact]
    public void A_recording_replays_to_the_outputs_that_were_given_live() =>
        Scripts.ForAll(8, script =>
        {
            using var folder = new TempFolder();
            var settings = new MonitorSettings { Ring = new() { TubeRadius = 0.07 }, Alarms = new() { CuffOverdueS = 100 } };
            List<Output> live = [];
            using (FileStream stream = File.Create(folder["a.idh"]))
            {
                ISessionFeed feed = script.Feed(longestBlock: 400);
                var writer = new RecordingWriter(stream, new RecordingHeader(feed.Layout, settings, SourceKind.Hardware));
                SessionRun.Run(feed, new SessionMonitor(feed.Layout, settings, live.Add), null, writer.Write, CancellationToken.None);
                writer.End();
            }

            using var replay = new SessionFile(folder["a.idh"], new InputOptions());
            Assert.Equal(live.Select(Bench.Bits), Bench.Run(replay, replay.Header!.Settings).Select(Bench.Bits));
            Assert.Contains(live, output => output is AlarmChanged);
        });

    [Fact]
    public void Fitting_the_rings_beats_ahead_changes_no_output_bit() =>
        Scripts.ForAll(6, script =>
        {
            (List<Output> outputs, int mostWaiting, int lastWaiting) = RunAhead(script, shownAhead: block => block);

            Assert.Equal(Bench.Run(script.Feed()).Select(Bench.Bits), outputs.Select(Bench.Bits));
            Assert.True(mostWaiting > 5, "Nothing was fitted ahead.");
            Assert.True(lastWaiting <= 1, "The method has stopped taking the fits.");
        });

    [Fact]
    public void A_look_ahead_that_is_out_of_step_changes_no_output_bit()
    {
        var script = new Script(Scenario.Stable, Seed: 1, RateHz: 125);
        int blocks = 0;

        var run = RunAhead(script, shownAhead: block => ++blocks == 12 ? SampleBlock.Gap(block.Length + 50) : block);

        Assert.Equal(Bench.Run(script.Feed()).Select(Bench.Bits), run.Outputs.Select(Bench.Bits));
        Assert.True(run.LastWaiting > 20, "The method went on taking the fits.");
    }

    private static (List<Output> Outputs, int MostWaiting, int LastWaiting) RunAhead(
        Script script, Func<SampleBlock, SampleBlock> shownAhead)
    {
        ISessionFeed feed = script.Feed();
        List<Output> outputs = [];
        var monitor = new SessionMonitor(feed.Layout, new MonitorSettings(), outputs.Add);
        RingLookAhead ring = monitor.StartRingLookAhead()!;
        int mostWaiting = 0;
        while (feed.TryRead(out SessionInput input))
        {
            if (input.Entry is null)
                ring.Push(shownAhead(input.Samples));
            mostWaiting = Math.Max(mostWaiting, ring.WaitingFits);
            monitor.Take(input);
        }

        monitor.Finish();
        return (outputs, mostWaiting, ring.WaitingFits);
    }

    /// <summary>A simulated session with gaps, missing samples and commands dropped into it at seeded places.</summary>
    private sealed record Script(Scenario Scenario, int Seed, int RateHz)
    {
        public ScriptedFeed Feed(int longestBlock = int.MaxValue)
        {
            var simulator = new Simulator(new SimulationSettings(Scenario, Seed, Minutes: 7) { RateHz = RateHz });
            List<double>[] all = [.. simulator.Layout.Channels.Select(_ => new List<double>())];
            while (simulator.TryRead(out SampleBlock block))
            {
                for (int c = 0; c < all.Length; c++)
                    all[c].AddRange(block[c]);
            }

            (Random events, Random cuts) = (new Random(Seed), new Random(longestBlock));
            Array.ForEach(all, channel => channel[events.Next(channel.Count)] = double.NaN);
            var samples = new SampleBlock([.. all.Select(channel => channel.ToArray())], all[0].Count);
            List<SessionInput> inputs = [SessionInput.Of(new StartCommand("p", SystolicMmHg: 150))];
            for (int at = 0, end; at < samples.Length; at = end)
            {
                bool gap = events.Next(6) == 0;
                end = Math.Min(samples.Length, at + events.Next(1, (gap ? 8 : 40) * RateHz));
                for (int length; at < end; at += length)
                {
                    length = Math.Min(end - at, 1 + cuts.Next(longestBlock));
                    inputs.Add(new SessionInput(gap ? SampleBlock.Gap(length) : samples.Slice(at, length)));
                }

                Command[] commands =
                    [new CuffCommand(events.Between(70, 170)), new CuffCommand(80, 50), new AcknowledgeCommand(),
                    new PauseAudioCommand(9.5), new OverrideCuffCommand(2, default)];
                inputs.Add(SessionInput.Of(commands[events.Next(commands.Length)]));
            }

            return new ScriptedFeed(simulator.Layout, new Queue<SessionInput>(inputs));
        }
    }

    private sealed record ScriptedFeed(SignalLayout Layout, Queue<SessionInput> Inputs) : ISessionFeed
    {
        public bool TryRead(out SessionInput input) => Inputs.TryDequeue(out input);

        public void RequestCuffReading()
        {
        }

        public void Dispose()
        {
        }
    }
}
