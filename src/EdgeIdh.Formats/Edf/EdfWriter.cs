using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Formats.Export;
using static EdgeIdh.Formats.Edf.EdfLayout;

namespace EdgeIdh.Formats.Edf;

/// <summary>
/// EDF+C or BDF+C, with cuff readings and alarms as annotations. Few readers open a discontinuous file, so a missing
/// sample is written as its signal's lowest count, and each run of them is annotated.
/// </summary>
public sealed class EdfWriter
{
    private const int OnsetBytes = 24;
    private const int LabelChars = 16;
    private const int PatientCodeChars = 72;
    private const double ShortestRecordS = 0.1;
    private const double LongestRecordS = 10;

    private readonly ExportJob _export;
    private readonly SignalSurvey _survey;
    private readonly bool _isBdf;
    private readonly int _framesPerRecord;
    private readonly string _recordSeconds;
    private readonly long _records;
    private readonly string[] _labels;
    private readonly EdfScale[] _scales;
    private readonly Queue<byte[]> _annotations;
    private readonly int _annotationBytes;

    private EdfWriter(ExportJob export, bool isBdf)
    {
        _export = export;
        _survey = export.Survey;
        _isBdf = isBdf;
        _framesPerRecord = ChooseFramesPerRecord();
        _recordSeconds = EdfScale.Fit(_framesPerRecord / _survey.FrameRateHz)!;
        _records = (_survey.Frames + _framesPerRecord - 1) / _framesPerRecord;
        _labels = HeaderText.Distinct(_survey.Channels.Select(each => each.Channel.Name), LabelChars, AnnotationLabels);
        _scales = [.. _survey.Channels.Select(ScaleOf)];
        _annotations = new(Annotations().OrderBy(annotation => annotation.OnsetS).Select(Encode));
        _annotationBytes = AnnotationBytesPerRecord();
    }

    private string Family => _isBdf ? "BDF" : "EDF";

    private int SampleBytes => _isBdf ? 3 : 2;

    private long SpareFrames => _records * _framesPerRecord - _survey.Frames;

    /// <summary>The header holds whole seconds, and every onset carries the rest.</summary>
    private decimal StartFractionS =>
        _export.Session.Start is { } start ? (decimal)Math.Min(0.999999, Math.Round(start.SecondsOfDay % 1, 6)) : 0;

    public static void Write(ExportJob export, bool isBdf)
    {
        var writer = new EdfWriter(export, isBdf);
        using Stream stream = export.Create(isBdf ? ".bdf" : ".edf");
        stream.Write(writer.MainBlock());
        stream.Write(writer.SignalBlocks());
        double[] largestErrors = writer.WriteRecords(stream);
        string remedy = isBdf ? "CSV keeps every digit." : "BDF and WFDB keep more digits, and CSV all.";
        export.NoteRounding(writer.Family, largestErrors, remedy);
    }

    private static string Signed(decimal seconds) =>
        seconds.ToString("+0.######;-0.######", CultureInfo.InvariantCulture);

    private static void Put(Span<byte> field, string text) =>
        Encoding.Latin1.GetBytes(HeaderText.Cut(text, field.Length).PadRight(field.Length), field);

    /// <summary>
    /// Best is a duration that prints exactly; then one that fills its last record; then one near a second.
    /// </summary>
    private int ChooseFramesPerRecord()
    {
        int least = (int)Math.Ceiling(ShortestRecordS * _survey.FrameRateHz);
        int most = Math.Max(least, (int)(LongestRecordS * _survey.FrameRateHz));
        return Enumerable.Range(least, most - least + 1).MinBy(frames =>
        {
            double seconds = frames / _survey.FrameRateHz;
            double printingError = Math.Abs(Math.Round(seconds, seconds < 10 ? 6 : 5) / seconds - 1);
            bool leavesSpareFrames = _survey.Frames % frames != 0;
            return (Math.Max(printingError, 1e-11), leavesSpareFrames, Math.Abs(Math.Log(seconds)));
        });
    }

    private EdfScale ScaleOf(ChannelSurvey channel)
    {
        bool hasMissing = channel.MissingRuns.Count > 0 || SpareFrames > 0;
        return EdfScale.Of(channel, 8 * SampleBytes, hasMissing) ?? throw new BadInputException(
            $"{channel.Channel.Name} reaches {channel.Magnitude:G3}, and an {Family} header has eight characters "
            + "for its range. Use --format csv or wfdb.");
    }

    private IEnumerable<Annotation> Annotations()
    {
        foreach (CuffReading reading in _export.Session.Readings)
            yield return new Annotation(reading.TimeS, $"Cuff {reading} mmHg");
        foreach (Annotation alarm in _export.Session.Alarms)
            yield return alarm;

        double frameRateHz = _survey.FrameRateHz;
        foreach ((int c, ChannelSurvey channel) in _survey.Channels.Index())
        {
            double rateHz = channel.Channel.RateHz(frameRateHz);
            foreach ((long first, long count) in channel.MissingRuns)
                yield return new Annotation(first / rateHz, $"Missing {_labels[c]}", count / rateHz);
        }

        if (SpareFrames > 0)
            yield return new Annotation(_survey.Frames / frameRateHz, "Recording ends", SpareFrames / frameRateHz);
    }

    private byte[] Encode(Annotation annotation)
    {
        string onset = Signed((decimal)annotation.OnsetS + StartFractionS);
        string duration = annotation.DurationS is { } durationS ? $"\u0015{Signed((decimal)durationS)[1..]}" : "";
        return Encoding.ASCII.GetBytes($"{onset}{duration}\u0014{HeaderText.Ascii(annotation.Text)}\u0014\0");
    }

    /// <summary>
    /// An annotation may stand in any record. With this much room, filling them in turn places them all.
    /// </summary>
    private int AnnotationBytesPerRecord()
    {
        const int WholeSamplesOfEitherWidth = 6;
        int bytes = OnsetBytes;
        if (_annotations.Count > 0)
        {
            long evenShare = _annotations.Sum(annotation => (long)annotation.Length) / _records;
            bytes += (int)evenShare + _annotations.Max(annotation => annotation.Length) + 1;
        }

        return (bytes + WholeSamplesOfEitherWidth - 1) / WholeSamplesOfEitherWidth * WholeSamplesOfEitherWidth;
    }

    private byte[] MainBlock()
    {
        ExportedSession session = _export.Session;
        DateTime? dated = session.Start?.Written is { Year: >= FirstYear and < FirstYear + 100 } written
            ? written
            : null;
        if (dated is null && session.Start?.Date is { } unfit)
            _export.Notes.Add($"{Family} cannot hold the year {unfit.Year}, so its date is marked unknown.");

        double secondsOfDay = (session.Start?.SecondsOfDay ?? 0) % ClockTime.DayS;
        DateTime start = dated ?? new DateTime(FirstYear, 1, 1).AddSeconds(secondsOfDay);
        string longDate = dated?.ToString("dd-MMM-yyyy", CultureInfo.InvariantCulture).ToUpperInvariant() ?? "X";
        string patient = HeaderText.Cut(HeaderText.Word(session.PatientCode ?? ""), PatientCodeChars);
        int signals = _survey.Channels.Count + 1;

        byte[] block = new byte[BlockBytes];
        void Set(MainField field, string text) => Put(Field(block, field), text);
        Set(MainField.Version, _isBdf ? Encoding.Latin1.GetString(EdfHeader.BdfMark) : "0");
        Set(MainField.Patient, $"{(patient.Length > 0 ? patient : "X")} X X X");
        Set(MainField.Recording, $"Startdate {longDate} X X EdgeIdh{(session.IsSimulated ? " simulated" : "")}");
        Set(MainField.StartDate, start.ToString("dd.MM.yy", CultureInfo.InvariantCulture));
        Set(MainField.StartTime, start.ToString("HH.mm.ss", CultureInfo.InvariantCulture));
        Set(MainField.HeaderBytes, $"{BlockBytes * (signals + 1)}");
        Set(MainField.Variant, $"{Family}+C");
        Set(MainField.Records, $"{_records}");
        Set(MainField.RecordSeconds, _recordSeconds);
        Set(MainField.Signals, $"{signals}");
        return block;
    }

    private byte[] SignalBlocks()
    {
        byte[] blocks = new byte[BlockBytes * (_survey.Channels.Count + 1)];
        Array.Fill(blocks, (byte)' ');
        void Describe(int signal, string label, string unit, EdfScale scale, int samplesPerRecord)
        {
            void Set(SignalField field, string text) => Put(Field(blocks, field, signal), text);
            Set(SignalField.Label, label);
            Set(SignalField.Transducer, scale.HasMissing ? MissingMark : "");
            Set(SignalField.Unit, HeaderText.Ascii(unit));
            Set(SignalField.PhysicalMinimum, scale.Lowest);
            Set(SignalField.PhysicalMaximum, scale.Highest);
            Set(SignalField.DigitalMinimum, $"{scale.LowestCount}");
            Set(SignalField.DigitalMaximum, $"{scale.HighestCount}");
            Set(SignalField.SamplesPerRecord, $"{samplesPerRecord}");
        }

        foreach ((int c, FileChannel channel) in _survey.Channels.Select(each => each.Channel).Index())
            Describe(c, _labels[c], channel.Unit, _scales[c], channel.SamplesPerFrame * _framesPerRecord);

        int limit = 1 << (8 * SampleBytes - 1);
        var everyCount = new EdfScale("-1", "1", -limit, limit - 1);
        Describe(_survey.Channels.Count, $"{Family} Annotations", "", everyCount, _annotationBytes / SampleBytes);
        return blocks;
    }

    /// <returns>Each channel's largest error.</returns>
    private double[] WriteRecords(Stream stream)
    {
        double[] largestErrors = new double[_survey.Channels.Count];
        int samplesPerRecord = _survey.Channels.Sum(each => each.Channel.SamplesPerFrame) * _framesPerRecord;
        byte[] record = new byte[samplesPerRecord * SampleBytes + _annotationBytes];
        decimal recordS = decimal.Parse(_recordSeconds, CultureInfo.InvariantCulture);
        decimal onsetS = StartFractionS;
        foreach ((double[][] samples, _) in _survey.Blocks(_framesPerRecord, _export.Cancellation))
        {
            PutSamples(record, samples, largestErrors);
            PutAnnotations(record.AsSpan(^_annotationBytes), onsetS);
            stream.Write(record);
            onsetS += recordS;
        }

        return largestErrors;
    }

    private void PutSamples(Span<byte> rest, double[][] samples, double[] largestErrors)
    {
        for (int c = 0; c < samples.Length; c++)
        {
            foreach (double value in samples[c])
            {
                // The bytes beyond a sample's width are overwritten by the next.
                int count = _scales[c].Count(value);
                BinaryPrimitives.WriteInt32LittleEndian(rest, count);
                rest = rest[SampleBytes..];
                largestErrors[c] = double.MaxNumber(largestErrors[c], Math.Abs(_scales[c].Value(count) - value));
            }
        }
    }

    private void PutAnnotations(Span<byte> rest, decimal onsetS)
    {
        rest.Clear();
        int onsetBytes = Encoding.ASCII.GetBytes($"{Signed(onsetS)}\u0014\u0014\0", rest);
        rest = rest[onsetBytes..];
        while (_annotations.TryPeek(out byte[]? next) && next.Length <= rest.Length)
        {
            _annotations.Dequeue().CopyTo(rest);
            rest = rest[next.Length..];
        }
    }
}
