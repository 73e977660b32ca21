using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Formats;
using EdgeIdh.Formats.Edf;
using EdgeIdh.Reports.Clinical;

namespace EdgeIdh.Research.Export;

/// <summary>
/// EDF+C or BDF+C, with cuff readings and alarms as annotations. Few readers open a discontinuous file, so a missing
/// sample is written as its signal's lowest count, and each run of them is annotated.
/// </summary>
internal sealed class EdfExport
{
    private const int OnsetBytes = 24, LabelChars = 16;
    private const double ShortestRecordS = 0.1, LongestRecordS = 10;

    private readonly ExportJob _export;
    private readonly IReadOnlyList<ChannelSurvey> _channels;
    private readonly string _family, _recordS;
    private readonly int _sampleBytes, _framesPerRecord, _annotationBytes;
    private readonly long _records;
    private readonly bool[] _hasMissing;
    private readonly string[] _labels;
    private readonly EdfScale[] _scales;
    private readonly Queue<byte[]> _annotations;

    private EdfExport(ExportJob export, bool isBdf)
    {
        (_export, _channels, _family, _sampleBytes) = (export, export.Survey.Channels, isBdf ? "BDF" : "EDF", isBdf ? 3 : 2);
        (_framesPerRecord, _recordS) = ChooseRecord(export.Survey);
        _records = (export.Survey.Frames + _framesPerRecord - 1) / _framesPerRecord;
        _hasMissing = [.. _channels.Select(channel => channel.MissingRuns.Count > 0 || export.Survey.Frames % _framesPerRecord != 0)];
        _labels = HeaderText.Distinct(_channels.Select(channel => channel.Channel.Name), LabelChars, "EDF Annotations", "BDF Annotations");
        _scales = [.. _channels.Select((channel, c) => EdfScale.Of(channel, 8 * _sampleBytes, _hasMissing[c])
            ?? throw new BadInputException($"{channel.Channel.Name} reaches {channel.Magnitude:G3}, and an {_family} header has eight characters for its range. Use --format csv or wfdb."))];
        _annotations = new(Annotations().OrderBy(each => each.OnsetS).Select(each => Annotation(each.OnsetS, each.DurationS, each.Text)));

        // An annotation may stand in any record. With this much room in each, filling them in turn places them all.
        int room = _annotations.Count == 0 ? 0 : (int)(_annotations.Sum(bytes => (long)bytes.Length) / _records) + _annotations.Max(bytes => bytes.Length) + 1;
        _annotationBytes = (OnsetBytes + room + 5) / 6 * 6;
    }

    /// <summary>The header holds whole seconds, and every onset carries the rest.</summary>
    private decimal StartFractionS => _export.Start is { } start ? (decimal)Math.Min(0.999999, Math.Round(start.SecondsOfDay % 1, 6)) : 0;

    public static void Write(ExportJob export, bool isBdf)
    {
        var edf = new EdfExport(export, isBdf);
        using Stream stream = export.Create(isBdf ? ".bdf" : ".edf");
        stream.Write(edf.Header());
        export.NoteErrors(edf._family, edf.WriteRecords(stream), isBdf ? "CSV keeps every digit." : "BDF and WFDB keep more digits, and CSV all.");
    }

    /// <summary>Best is a duration that prints exactly; then one that leaves no record part empty; then one near a second.</summary>
    private static (int Frames, string Seconds) ChooseRecord(SignalSurvey survey)
    {
        int least = (int)Math.Ceiling(ShortestRecordS * survey.FrameRateHz), most = Math.Max(least, (int)(LongestRecordS * survey.FrameRateHz));
        (double, bool, double) Cost(int frames)
        {
            double seconds = frames / survey.FrameRateHz, error = Math.Abs(Math.Round(seconds, seconds < 10 ? 6 : 5) / seconds - 1);
            return (Math.Max(error, 1e-11), survey.Frames % frames != 0, Math.Abs(Math.Log(seconds)));
        }

        int best = Enumerable.Range(least, most - least + 1).MinBy(Cost);
        return (best, EdfScale.Fit(best / survey.FrameRateHz)!);
    }

    private static string Seconds(decimal seconds) => seconds.ToString("+0.######;-0.######", CultureInfo.InvariantCulture);

    private IEnumerable<(double OnsetS, double? DurationS, string Text)> Annotations()
    {
        ClinicalRecord record = _export.Findings.Record;
        foreach (CuffFact reading in record.Readings.Where(reading => !reading.IsWithdrawn))
            yield return (reading.TimeS, null, $"Cuff {new CuffReading(0, reading.SystolicMmHg, reading.DiastolicMmHg)} mmHg");
        foreach (AlarmFact alarm in record.Alarms)
            yield return (alarm.TimeS, null, $"Alarm {alarm.Alarm} {alarm.State}");
        foreach ((int c, ChannelSurvey channel) in _channels.Index())
        {
            double rateHz = channel.Channel.RateHz(_export.Survey.FrameRateHz);
            foreach ((long first, long count) in channel.MissingRuns)
                yield return (first / rateHz, count / rateHz, $"Missing {_labels[c]}");
        }

        if (_records * _framesPerRecord - _export.Survey.Frames is > 0 and var spareFrames)
            yield return (_export.Survey.Frames / _export.Survey.FrameRateHz, spareFrames / _export.Survey.FrameRateHz, "Recording ends");
    }

    private byte[] Annotation(double onsetS, double? durationS, string text) => Encoding.ASCII.GetBytes(
        $"{Seconds((decimal)onsetS + StartFractionS)}{(durationS is { } lasts ? $"\u0015{Seconds((decimal)lasts)[1..]}" : "")}\u0014{HeaderText.Ascii(text)}\u0014\0");

    private byte[] Header()
    {
        // The two-digit year runs from 1985 to 2084.
        DateTime? moment = _export.Start?.Written is { Year: >= 1985 and <= 2084 } written ? written : null;
        if (moment is null && _export.Start?.Date is { } date)
            _export.Notes.Add($"{_family} cannot hold the year {date.Year}, so its date is marked unknown.");

        DateTime start = moment ?? new DateTime(1985, 1, 1).AddSeconds((_export.Start?.SecondsOfDay ?? 0) % ClockTime.DayS);
        string Stamp(string format) => start.ToString(format, CultureInfo.InvariantCulture).ToUpperInvariant();
        string patient = _export.Findings.Record.PatientCode is { } code && HeaderText.Word(code) is { Length: > 0 } word ? word[..Math.Min(word.Length, 72)] : "X";
        int signals = _channels.Count + 1, limit = 1 << (8 * _sampleBytes - 1);
        (string Text, int Width)[] fields =
        [
            (_sampleBytes == 3 ? "\u00FFBIOSEMI" : "0", 8), ($"{patient} X X X", 80),
            ($"Startdate {(moment is null ? "X" : Stamp("dd-MMM-yyyy"))} X X EdgeIdh{(_export.Findings.Record.IsSimulated ? " simulated" : "")}", 80),
            (Stamp("dd.MM.yy"), 8), (Stamp("HH.mm.ss"), 8), ($"{EdfLayout.BlockBytes * (signals + 1)}", 8), ($"{_family}+C", 44), ($"{_records}", 8), (_recordS, 8), ($"{signals}", 4),
        ];
        string[][] signalFields =
        [
            .. _channels.Select((each, c) => (string[])
            [
                _labels[c], _hasMissing[c] ? EdfLayout.MissingMark : "", HeaderText.Ascii(each.Channel.Unit), _scales[c].Lowest, _scales[c].Highest,
                $"{_scales[c].LowestCount}", $"{_scales[c].HighestCount}", "", $"{each.Channel.SamplesPerFrame * _framesPerRecord}", "",
            ]),
            [$"{_family} Annotations", "", "", "-1", "1", $"{-limit}", $"{limit - 1}", "", $"{_annotationBytes / _sampleBytes}", ""],
        ];
        return Encoding.Latin1.GetBytes(string.Concat(
            fields.Concat(EdfLayout.SignalFieldBytes.SelectMany((width, i) => signalFields.Select(signal => (Text: signal[i], Width: width)))).Select(field => field.Text.PadRight(field.Width)[..field.Width])));
    }

    /// <returns>Each channel's largest error.</returns>
    private double[] WriteRecords(Stream stream)
    {
        double[] errors = new double[_channels.Count];
        int sampleBytes = _channels.Sum(channel => channel.Channel.SamplesPerFrame) * _framesPerRecord * _sampleBytes;
        byte[] record = new byte[sampleBytes + _annotationBytes];
        (decimal onsetS, decimal recordS) = (StartFractionS, decimal.Parse(_recordS, CultureInfo.InvariantCulture));
        foreach ((double[][] samples, _) in _export.Survey.Blocks(_framesPerRecord, _export.Cancellation))
        {
            int at = 0;
            for (int c = 0; c < samples.Length; c++)
            {
                foreach (double value in samples[c])
                {
                    // The bytes beyond a sample's width are overwritten by the next.
                    int count = _scales[c].Count(value, _hasMissing[c]);
                    BinaryPrimitives.WriteInt32LittleEndian(record.AsSpan(at), count);
                    (at, errors[c]) = (at + _sampleBytes, double.MaxNumber(errors[c], Math.Abs(_scales[c].Value(count) - value)));
                }
            }

            record.AsSpan(at).Clear();
            at += Encoding.ASCII.GetBytes($"{Seconds(onsetS)}\u0014\u0014\0", record.AsSpan(at));
            for (; _annotations.TryPeek(out byte[]? next) && at + next.Length <= record.Length; at += next.Length)
                _annotations.Dequeue().CopyTo(record, at);
            stream.Write(record);
            onsetS += recordS;
        }

        return errors;
    }
}
