using CsCheck;
using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Contracts.Journal;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Contracts.Study;
using EdgeIdh.Formats;
using EdgeIdh.Methods.Cuff;
using EdgeIdh.Monitoring;
using EdgeIdh.Monitoring.Inputs;
using EdgeIdh.Monitoring.Outputs;
using EdgeIdh.Recordings;
using EdgeIdh.Recordings.Idh;
using EdgeIdh.Research;

namespace EdgeIdh.Tests.Recordings;

[Trait("kind", "oracle")]
public sealed class RecordingTests : IDisposable
{
    private static readonly Quantisation Scale = new(48.01, -1605);

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Any_samples_come_back_bit_for_bit()
    {
        Gen<double>[] kinds =
        [
            Gen.Int[-40_000, 40_000].Select(count => Scale.ToUnits(count)),
            Gen.Long[-(1L << 48), 1L << 48].Select(count => (double)count),
            Gen.Int[-999_999, 999_999].Select(count => count / 1e4),
            Gen.Double,
            Gen.OneOfConst(0.0, -0.0, double.Epsilon, double.MaxValue, double.NegativeInfinity, 7),
        ];
        Gen.Select(Gen.OneOfConst(kinds), Gen.Int[0, 2]).SelectMany(kind =>
            Gen.Frequency((2, kind.Item1), (kind.Item2, Gen.Const(double.NaN))).Array[1, 3000]).ForAll(300, samples =>
        {
            byte[] packed = new byte[SampleCodec.MostBytes(samples.Length)];
            double[] back = new double[samples.Length];

            int length = new SampleCodec().Encode(samples, Scale, packed);

            Assert.Equal(length, SampleCodec.Decode(packed.AsSpan(0, length), Scale, back));
            Assert.Equal(samples.Select(Bits), back.Select(Bits));
        });

        static long Bits(double value) => double.IsNaN(value) ? -1 : BitConverter.DoubleToInt64Bits(value);
    }

    [Fact]
    public void A_smooth_signal_takes_under_a_byte_a_sample() => Assert.InRange(Recording(seconds: 60).Length, 1000, 60 * 250);

    [Fact]
    public void Every_command_comes_back_as_it_was_given()
    {
        JournalEntry[] commands =
        [
            new StartCommand("p-17", AccessType.Graft, 151.25, 80) { Id = "1", By = "bay \"2\" é" },
                new CuffCommand(0.1 + 120.2, null, -300), new OverrideCuffCommand(1, CuffOverride.Withdraw),
            new AcknowledgeCommand(Alarm.SensorFault), new AcknowledgeCommand(), new PauseAudioCommand(0),
                new LimitsCommand(95), new ActionCommand(NurseAction.Saline, "slowly", 200),
            new FaultMark(Alarm.StorageFault, "full"), new FaultMark(Alarm.StorageFault, null), new StopCommand(),
        ];
        using var file = new SessionFile(_folder.Write("a.idh", Recording(0, commands)), new InputOptions());

        List<JournalEntry> back = [];
        while (file.TryRead(out SessionInput input))
            back.Add(input.Entry!);

        Assert.Equal(commands, back);
    }

    [Fact]
    public void A_torn_tail_costs_only_that_tail_and_is_noted()
    {
        byte[] whole = Recording(seconds: 5);
        int header = Recording(seconds: 0).Length - IdhFormat.FrameBytes;
        double lastS = 0;
        for (int length = header; length < whole.Length; length += 7)
        {
            foreach (int zeros in (int[])[0, 4096])
            {
                Inspection torn = Inspect([.. whole[..length], .. new byte[zeros]]);
                Assert.InRange(torn.DurationS, zeros == 0 ? lastS : 0, 5);
                Assert.True(zeros > 0 || torn.Notes.Any(note => note.Contains("without its end mark")));
                lastS = zeros == 0 ? torn.DurationS : lastS;
            }
        }

        Assert.Equal(5, lastS);
        Assert.Empty(Inspect(whole).Notes);
    }

    [Fact]
    public void No_damaged_byte_goes_unnoticed()
    {
        byte[] whole = Recording(seconds: 3);
        for (int i = 0; i < whole.Length; i++)
        {
            byte[] damaged = [.. whole];
            damaged[i] ^= 0x10;
            if (i < whole.Length - IdhFormat.FrameBytes)
                Assert.Throws<BadInputException>(() => Inspect(damaged));
            else
                Assert.NotEmpty(Inspect(damaged).Notes);
        }
    }

    [Fact]
    public void A_newer_version_is_refused_by_name()
    {
        byte[] newer = Recording(seconds: 1);
        newer[8] = 2;

        Assert.Contains("version 2", Assert.Throws<BadInputException>(() => Inspect(newer)).Message);
    }

    [Fact]
    public void A_stored_recording_of_version_1_opens_whole()
    {
        using var file = new SessionFile(Places.Fixture("recording-v1.idh"), new InputOptions());
        List<Output> outputs = Bench.Run(file, file.Header!.Settings);
        Inspection stored = Inspection.Of(Places.Fixture("recording-v1.idh"), new InputOptions(), TestContext.Current.CancellationToken);

        // What its source table held: see tests/fixtures/README.md.
        Assert.Equal((CuffRules.Paper, "u", 40), (file.Header.Settings.Cuff.Rules, file.Header.Unit, stored.DurationS));
        Assert.Equal([(101, 1.0), (100, -139.5)], stored.Channels.Select(channel => ((int)channel.Missing, Math.Round(channel.Max, 1))));
        Assert.Equal([(0, 150), (30, 76)], outputs.OfType<CuffJudged>().Select(cuff => (cuff.TimeS, cuff.ToReading().SystolicMmHg)));
        Assert.Equal(60, outputs.OfType<FeatureRow>().Last().HeartRateBpm!.Value, 0.1);
        Assert.Empty(stored.Notes);
    }

    [Fact]
    public void A_stored_recording_keeps_its_treatment_its_machines_report_its_symptom_its_score_and_its_study()
    {
        using var file = new SessionFile(Places.Fixture("recording-v1-treatment.idh"), new InputOptions());

        List<Output> outputs = Bench.Run(file, file.Header!.Settings);

        Assert.Equal(new Treatment(72.6, 70, 70.4), outputs.OfType<TreatmentStated>().Last().ToTreatment());
        Assert.Equal(100, outputs.OfType<MachineAccounted>().Single().UfRemovedMl);
        Assert.Equal([150, 92], outputs.OfType<CuffJudged>().Select(cuff => cuff.ToReading().SystolicMmHg).Distinct());
        Assert.Equal(95, outputs.OfType<FeatureRow>().Last().Observation.LimitMmHg);
        Assert.Equal(Symptom.Cramp, outputs.OfType<SymptomNoted>().Single().Symptom);
        Assert.Equal(0.25, outputs.OfType<ScoreRow>().Single().Value);
        Assert.Contains(outputs, output => output is StudyChanged { Step: StudyStep.Joined });
    }

    private static byte[] Recording(int seconds, params JournalEntry[] commands)
    {
        using var stream = new MemoryStream();
        var writer = new RecordingWriter(
            stream, new RecordingHeader(new SignalLayout(250, [new(Role.Abp, "ABP", "mmHg", Scale)]),
            new MonitorSettings { Forecast = new() { Model = null } }, SourceKind.File));
        double[] samples = Synthetic.Sample(250, seconds, t => Scale.ToUnits(Scale.ToCount(80 + 40 * Synthetic.Pulse(t, 70))));
        writer.Write(new SessionInput(new SampleBlock([samples], samples.Length)));
        Array.ForEach(commands, command => writer.Write(SessionInput.Of(command)));
        writer.End();
        return stream.ToArray();
    }

    private Inspection Inspect(byte[] bytes) => Inspection.Of(_folder.Write("a.idh", bytes), new InputOptions());
}
