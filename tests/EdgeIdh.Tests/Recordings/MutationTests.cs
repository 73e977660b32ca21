using System.Diagnostics;
using System.Globalization;
using System.Text;
using EdgeIdh.Formats;
using EdgeIdh.Formats.Folders;
using EdgeIdh.Monitoring.Inputs;
using EdgeIdh.Recordings;
using EdgeIdh.Research;

namespace EdgeIdh.Tests.Recordings;

/// <summary>Damaged files give a result or a refusal, and soon. <c>tests/drills/damaged-files.sh</c> runs many more cases.</summary>
public sealed class MutationTests : IDisposable
{
    private const long MostAllocatedBytes = 256 << 20;

    private static readonly int Cases = int.Parse(Environment.GetEnvironmentVariable("DRILL_CASES") ?? "200", CultureInfo.InvariantCulture);
    private static readonly TimeSpan Longest = TimeSpan.FromSeconds(20);

    private static readonly string[] Tokens =
        ["0", "-1", "99999999", "2147483648", "1e308", "1e-308", "NaN", "\"", ",", ";", "\t", "\n", "/", ":", ".",
            "#", "~", "x4096", "00:00", "31/12/9000", " PM", "+14:00", "é", "(", "\0"];

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("acq")]
    [InlineData("edf")]
    [InlineData("wfdb")]
    [InlineData("table")]
    [InlineData("beats")]
    [InlineData("cuff")]
    [InlineData("xlsx")]
    [InlineData("gzip")]
    [InlineData("manifest")]
    [InlineData("idh")]
    [Trait("kind", "long")]
    public async Task A_damaged_file_gives_a_result_or_a_refusal_within_the_caps(string reader)
    {
        (string name, Func<Random, byte[]> damaged) = Subject(reader);
        (int results, long mostBytes, TimeSpan longest) = (0, 0, TimeSpan.Zero);
        for (int seed = 0; seed < Cases; seed++)
        {
            string path = _folder.Write(name, damaged(new Random(seed)));
            (Exception? error, long bytes, TimeSpan taken) = (null, 0, default);
            Task reading = Task.Run(() =>
            {
                (long before, long started) = (GC.GetAllocatedBytesForCurrentThread(), Stopwatch.GetTimestamp());
                error = Record.Exception(() => Read(reader, path));
                (bytes, taken) = (GC.GetAllocatedBytesForCurrentThread() - before, Stopwatch.GetElapsedTime(started));
            }, TestContext.Current.CancellationToken);

            Assert.True(await Record.ExceptionAsync(() =>
                reading.WaitAsync(Longest, TestContext.Current.CancellationToken)) is null, $"Seed {seed} did not end.");
            Assert.True(error is null || (error is BadInputException && error.Message.Contains(_folder.Root)), $"Seed {seed}: {error}");
            Assert.True(bytes <= MostAllocatedBytes, $"Seed {seed} allocated {bytes >> 20} MB.");
            (results, mostBytes, longest) = (results + (error is null ? 1 : 0), Math.Max(mostBytes, bytes), taken > longest ? taken : longest);
        }

        string worst = $"at most {longest.TotalSeconds:0.00} s and {mostBytes / 1e6:0} MB allocated";
        TestContext.Current.TestOutputHelper!.WriteLine($"{reader}: {results} results and {Cases - results} refusals; {worst}");
        Assert.InRange(results, 1, Cases - 1);
    }

    private static byte[] Damage(Random random, params byte[][] samples)
    {
        List<byte> bytes = [.. samples[random.Next(samples.Length)]];
        for (int left = random.Next(1, 4); left > 0 && bytes.Count > 0; left--)
        {
            // Binary headers are mostly padding, so most damage goes where something is written.
            int at = Enumerable.Range(0, 20)
                .Select(_ => random.Next(random.Next(2) == 0 ? bytes.Count : Math.Min(bytes.Count, 1024)))
                .FirstOrDefault(i => bytes[i] is not (0 or 32), random.Next(bytes.Count));
            byte[] token = random.Next(3) > 0 ? Encoding.UTF8.GetBytes(Tokens[random.Next(Tokens.Length)])
                : BitConverter.GetBytes(random.GetItems<int>([-1, 0, int.MaxValue, int.MinValue, 0x7FFF, 0xFF7F, random.Next()], 1)[0]);
            (int removed, byte[] added) = random.Next(8) switch
            {
                0 => (bytes.Count, []),
                1 => (random.Next(1, 30), []),
                2 => (0, token),
                3 => (0, [.. bytes.Skip(random.Next(bytes.Count)).Take(random.Next(60))]),
                4 => (1, [(byte)(bytes[at] ^ (1 << random.Next(8)))]),
                5 => (1, [(byte)random.Next('0', '9' + 1)]),
                _ => (token.Length, token),
            };
            bytes.RemoveRange(at, Math.Min(removed, bytes.Count - at));
            bytes.InsertRange(at, added);
        }

        return [.. bytes];
    }

    private static byte[] Text(string heading, Func<int, string> row, int rows = 40) =>
        Encoding.UTF8.GetBytes(heading + string.Concat(Enumerable.Range(0, rows).Select(i => $"\n{row(i)}")) + "\n");

    private (string Name, Func<Random, byte[]> Damaged) Subject(string reader)
    {
        byte[][] tables =
        [
            Text("time_s,ppg,II,note", i => $"{i / 100.0},{i % 7},-0.{i},\"a, b\""),
            Text("Title\n\nTime;Pleth;ART\n;V;kPa", i => $"31.03.2026 23:59:59,{i + 50};1.2{i:00},5;1{i % 9}"),
            Text("a.acq\n4 msec/sample\n2 channels\nPPG\nVolts\nECG\nmV\nsec\tCH1\tCH2\t\n\t40\t40\t", i => $"{i * 0.004}\t{i % 7}\t-0.{i}\t"),
        ];
        byte[][] samples = reader switch
        {
            "acq" => [SampleFiles.Acq(45, false, false), SampleFiles.Acq(41, false, true), SampleFiles.Acq(132, true, false), SampleFiles.Acq(132, true, true)],
            "edf" => [SampleFiles.Edf([0, 1, 3.5]), SampleFiles.Edf([0.5, 9], bdf: true)],
            "wfdb" =>
            [
                .. ((int[])[8, 24, 212, 310, 311])
                    .Select(format => Text("r 2 125 40 8:26:04 26/10/1994",
                    i => $"s.dat {format}x{2 - i}:{i}+4 20(-16)/mmHg 12 0 5 0 0 {(i == 0 ? "II" : "ABP")}", 2)),
                "r/4 1 125 250\nlayout 0\nseg 100\n~ 50\nseg 100\n"u8.ToArray(),
            ],
            "beats" => [Text("BeatScope Easy\n\nTime (s);Systolic Pressure (mmHg);Heart rate (bpm);Markers;",
                i => $"23:59:{i + 10},250;{(i < 3 ? 0 : 120 + i)};7{i % 9},5;;")],
            "cuff" => [Text("Date,Time,BP (kPa)", i => $"3/31/2026,{i + 1}:30 PM,1{i}/9.5", 8),
                Text("time_s;sys;dia;uf", i => $"{600 * i};1{i}0;70;0,5", 8), Text("timestamp,sbp", i => $"17749{i}9800,120", 8)],
            "manifest" => [Text("Study\npatient;file;cuff", i => $"p{i};{(i == 0 ? "signal.csv;signal.csv" : "seg;")}", 2)],
            "idh" => [File.ReadAllBytes(Places.Fixture("recording-v1.idh"))],
            _ => tables,
        };
        _folder.Write("signal.csv", "time,ppg\n2026-03-31T13:00:00+02:00,1\n2026-03-31T13:00:00.01+02:00,2\n");
        _folder.Write("s.dat", [.. Enumerable.Range(0, 600).Select(i => (byte)(7 * i))]);
        _folder.Write("layout.hea", "layout 1 125 0\n~ 0 1/mV 8 0 0 0 0 II\n");
        _folder.Write("seg.hea", "seg 1 125 100\ns.dat 16 1/mV 8 0 0 0 0 II\n");

        byte[] Workbook(Random random)
        {
            Dictionary<string, byte[]> parts = SampleFiles.WorkbookParts(("Log",
                [["time", "ppg"], .. Enumerable.Range(0, 20)
                .Select(i => (object?[])[new DateTime(2026, 3, 31).AddMilliseconds(10 * i), i])]));
            if (random.Next(4) == 0)
                return Damage(random, SampleFiles.Zip(parts));

            string part = parts.Keys.ElementAt(Math.Min(random.Next(8), parts.Count - 1));
            parts[part] = Damage(random, parts[part]);
            return SampleFiles.Zip(parts);
        }

        return reader switch
        {
            "xlsx" => ("a.xlsx", Workbook),
            "gzip" => ("a.csv.gz", random => random.Next(2) == 0 ? Damage(random, SampleFiles.Gzip(tables[0])) : SampleFiles.Gzip(Damage(random, tables))),
            _ => (reader switch { "wfdb" => "r.hea", "acq" or "edf" or "idh" => $"a.{reader}", _ => "a.csv" }, random => Damage(random, samples)),
        };
    }

    private void Read(string reader, string path)
    {
        if (reader == "manifest")
        {
            Manifest.Read(path);
            return;
        }

        if (reader != "cuff")
            Inspection.Of(path, new InputOptions()).WriteJson(Stream.Null);
        using SessionFile file = reader == "cuff" ? new(_folder["signal.csv"], new InputOptions { CuffPath = path }) : new(path, new InputOptions());
        while (file.TryRead(out SessionInput input))
            Assert.True(input.Samples.IsGap || file.Layout.Channels.Count == 0 || input.Samples[0].Length == input.Samples.Length);
    }
}
