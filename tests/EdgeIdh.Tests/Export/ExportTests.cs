using System.Text;
using CsCheck;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Formats;
using EdgeIdh.Monitoring;
using EdgeIdh.Monitoring.Inputs;
using EdgeIdh.Recordings.Idh;
using EdgeIdh.Research;
using EdgeIdh.Research.Export;
using EdgeIdh.Tests.Recordings;
using Hl7.Fhir.Model;

namespace EdgeIdh.Tests.Export;

/// <summary>Python's readers open the same files in <c>tests/drills/exports.sh</c>.</summary>
public sealed class ExportTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Values_come_back_from_every_format_exactly_or_within_the_error_that_was_said()
    {
        Gen.Select(Gen.OneOfConst(62.5, 100, 116.99, 360, 1000), Gen.Int[2, 3000], Gen.Int[-5, 5], Gen.Int[0, 12], Gen.Int).ForAll(40, each =>
        {
            (double rateHz, int count, int exponent, int decimals, int seed) = each;
            var random = new Random(seed);
            double centre = random.Between(-3, 3), missingShare = random.Next(2) * 0.05;
            double[] values = [.. Enumerable.Range(0, count)
                .Select(_ => random.NextDouble() < missingShare ? double.NaN
                : Math.Round((centre + random.Between(-1, 1)) * Math.Pow(10, exponent), decimals) + 0.0)];
            values[0] = double.IsNaN(values[0]) ? 0 : values[0];
            double size = values.Where(double.IsFinite).Max(Math.Abs), range = values.Where(double.IsFinite).Max() - values.Where(double.IsFinite).Min();

            ExportResult result = Run(
                _folder.Write("in.csv", $"resp\n{string.Join('\n', values)}\n"),
                new InputOptions { RateHz = rateHz },
                ExportFormat.Csv,
                ExportFormat.Edf,
                ExportFormat.Bdf,
                ExportFormat.Wfdb);

            foreach ((string name, string format, int bits) in new[] { ("in.csv", "CSV", 52), ("in.edf", "EDF", 16),
                ("in.bdf", "BDF", 24), ("in.hea", "WFDB", 28) })
            {
                double[] back = SampleFiles.ReadAll(_folder[$"out/{name}"])[0];
                double error = values.Zip(back)
                    .Max(pair => double.IsNaN(pair.First) && double.IsNaN(pair.Second) ? 0
                    : double.IsNaN(pair.First - pair.Second) ? double.PositiveInfinity : Math.Abs(pair.First - pair.Second));
                Assert.True(back.Length >= count && back[count..].All(double.IsNaN));
                Assert.InRange(error, 0, (Math.Max(range, bits == 28 ? size : 0) + 1e-4 * (1 + size)) / Math.Pow(2, bits - 1));
                Assert.True(error <= 1.01e-9 * size || result.Notes.Any(note => note.StartsWith($"{format} rounds", StringComparison.Ordinal)));
                Assert.Equal(rateHz, SampleFiles.Inspect(_folder[$"out/{name}"]).Channels[0].RateHz, 1e-6 * rateHz);
            }
        });
    }

    [Fact]
    public void Mixed_rates_holes_and_the_start_are_kept()
    {
        string input = _folder.Write("in.edf", SampleFiles.Edf([0.25, 1.25, 4.75]));
        double[][] original = SampleFiles.ReadAll(input);

        Run(input, new InputOptions(), ExportFormat.Edf, ExportFormat.Wfdb);

        foreach (string path in (string[])[_folder["out/in.edf"], _folder["out/in.hea"]])
        {
            Assert.All(original.Zip(SampleFiles.ReadAll(path)),
                pair => Assert.Equal(pair.First.Select(value => Math.Round(value, 9)),
                pair.Second.Take(pair.First.Length).Select(value => Math.Round(value, 9) + 0.0)));
            Assert.Equal(SampleFiles.Inspect(input).Start, SampleFiles.Inspect(path).Start);
        }
    }

    [Fact]
    public void A_channels_name_stays_text_in_every_header()
    {
        string input = _folder.Write("in.csv",
            "time_s,\"=SUM(A1),\"\"x\"\"\",EDF Annotations,Débit très très long (µV),Débit très très lent\n0,1,2,3,4\n1,1,2,3,4\n");

        Run(input, new InputOptions());

        Assert.StartsWith("time_s,\"'=SUM(A1),\"\"x\"\"\",", File.ReadAllText(_folder["out/in.csv"]));
        Assert.Equal(
            ["=SUM(A1),\"x\"", "EDF Annotation_2", "Debit tres tres", "Debit tres tre_2"],
            SampleFiles.Inspect(_folder["out/in.edf"]).Channels.Select(channel => channel.Name));
        Assert.True(Ascii.IsValid(File.ReadAllBytes(_folder["out/in.edf"]).AsSpan(0, 256 * 6)) && Ascii.IsValid(File.ReadAllBytes(_folder["out/in.hea"])));
    }

    [Fact]
    public void The_bundle_meets_the_vital_signs_profiles_and_only_measurements_are_vital_signs()
    {
        Run(Recording(), new InputOptions(), ExportFormat.Fhir);
        Bundle bundle = Fhir.Parse(File.ReadAllText(_folder["out/ward4_P77.fhir.json"]));
        Observation[] pressures = bundle.Observations("85354-9");
        static decimal? MmHg(Observation reading, int component) => (reading.Component[component].Value as Quantity)?.Value;

        Assert.Empty(Fhir.Errors(bundle));
        Assert.Equal([(150, 85), (140, 80), (133, null), (45, 30), (126, 72), (82, 50)], pressures.Select(reading => (MmHg(reading, 0), MmHg(reading, 1))));
        Assert.Equal(3, Array.FindIndex(pressures, reading => reading.Status == ObservationStatus.EnteredInError));
        Assert.Equal("2026-03-31T08:01:00+02:00", ((FhirDateTime)pressures[1].Effective!).Value);
        Assert.All(bundle.Observations("8867-4"), rate => Assert.InRange(((Quantity)rate.Value!).Value!.Value, 71, 73));
        Assert.Equal((6, "P77"), (bundle.Observations("8867-4").Length, ((Patient)bundle.Entry[0].Resource!).Identifier[0].Value));
        Assert.NotEmpty(bundle.Observations("sbp_estimate"));
        Assert.All(bundle.Observations("sbp_estimate"),
            estimate => Assert.True(estimate is { Category: [], Meta: null, Code.Coding: [{ System: "urn:edgeidh:observation" }] }));

        pressures[0].Component.RemoveAt(1);
        Assert.NotEmpty(Fhir.Errors(pressures[0]));
    }

    [Fact]
    public async System.Threading.Tasks.Task Deidentified_files_have_shifted_dates_and_no_trace_of_the_patient_or_the_place()
    {
        string recording = Recording();
        string AllOf(string folder) =>
            string.Concat(Directory.GetFiles(_folder[folder])
            .Select(path => Path.GetFileName(path) + Encoding.Latin1.GetString(File.ReadAllBytes(path).Where(b => b < 128).ToArray())));

        Run(recording, new InputOptions());
        Outcome outcome = await Executable.SucceedAsync("export", recording, "--out", _folder["shared"], "--shift-days", "-400");

        Assert.All((string[])["P77 X", "patient: P77", "\"P77\"", "ward4", "2026-03-31", "31.03.26", "31/03/2026",
            "31-MAR-2026"], trace => Assert.True(AllOf("out").Contains(trace) && !AllOf("shared").Contains(trace), trace));
        Assert.All((string[])["2025-02-24T08:01:00+02:00", "24.02.2508.00.00", "08:00:00 24/02/2025"], shifted => Assert.Contains(shifted, AllOf("shared")));
        Assert.Equal(["session.csv", "session.cuff.csv", "session.dat", "session.edf", "session.fhir.json",
            "session.hea", "session.ppg"],
            outcome.Output.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(Path.GetFileName).Order());
        Assert.DoesNotContain(",45,", File.ReadAllText(_folder["shared/session.cuff.csv"]));
    }

    [Fact]
    public void A_format_that_cannot_be_written_or_would_replace_its_input_leaves_nothing()
    {
        string input = _folder.Write("in.csv", "time_s,ppg\n0,1\n0.01,2\n");

        Assert.Contains("Give --start", Assert.Throws<BadInputException>(() => Run(input, new InputOptions(), ExportFormat.Edf, ExportFormat.Fhir)).Message);
        Assert.Contains("would replace it", Assert.Throws<BadInputException>(() => Exporter.Run(
            new ExportRequest(new AnalysisRequest(input, _folder.Root, new InputOptions(), settings => settings),
                [ExportFormat.Edf, ExportFormat.Csv]), null, TestContext.Current.CancellationToken)).Message);
        Assert.Equal([input], Directory.GetFileSystemEntries(_folder.Root));
    }

    private ExportResult Run(string path, InputOptions options, params ExportFormat[] formats) =>
        Exporter.Run(
            new ExportRequest(new AnalysisRequest(path, _folder["out"], options, settings => settings), formats),
            null,
            TestContext.Current.CancellationToken);

    /// <summary>Six minutes of a chair's recording: a pulse at 72, a line that follows the cuff, and a slip of the finger that is withdrawn.</summary>
    private string Recording()
    {
        var layout = new SignalLayout(50, [new Channel(Role.Ppg, "ppg", "V"), new Channel(Role.ArterialLine, "arterial_line", "mmHg")]);
        var header = new RecordingHeader(layout, new MonitorSettings(), SourceKind.Hardware)
        {
            Unit = "ward4",
            Chair = "7",
            Session = "s1",
            Started = new DateTimeOffset(2026, 3, 31, 8, 0, 0, TimeSpan.FromHours(2)),
        };
        Command[][] minutes =
        [
            [new StartCommand("P77", null, 150, 85)], [new CuffCommand(140, 80)], [new CuffCommand(133)],
            [new CuffCommand(45, 30), new OverrideCuffCommand(4, CuffOverride.Withdraw), new CuffCommand(126, 72)], [], [new CuffCommand(82, 50)],
        ];
        using FileStream stream = File.Create(_folder["ward4-P77.idh"]);
        var writer = new RecordingWriter(stream, header);
        foreach ((int minute, Command[] commands) in minutes.Index())
        {
            Array.ForEach(commands, command => writer.Write(SessionInput.Of(command)));
            double[][] samples = [Synthetic.Sample(50, 60, t => Math.Round(Synthetic.Pulse(t, 72), 3)),
                Synthetic.Sample(50, 60, t => Math.Round(-150 - 3 * minute + Synthetic.Pump(t, 1), 2))];
            writer.Write(new SessionInput(new SampleBlock(samples, 3000)));
        }

        writer.End();
        return stream.Name;
    }
}
