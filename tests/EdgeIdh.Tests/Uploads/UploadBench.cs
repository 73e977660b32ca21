using System.Buffers;
using EdgeIdh.Chair.Storage;
using EdgeIdh.Chair.Uploads;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Patients;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Gateway.Store;
using EdgeIdh.Gateway.Uploads;
using EdgeIdh.Messaging.Delivery;
using EdgeIdh.Messaging.Uploads;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Time.Testing;

namespace EdgeIdh.Tests.Uploads;

/// <summary>A chair's card and a gateway's folder, joined by a line on which a test can do anything.</summary>
internal sealed class UploadBench : IUploadLine, IDisposable
{
    public static readonly ChairId Chair = new("u", "c");

    private readonly TempFolder _folder = new();
    private UploadClerk? _clerk;
    private UploadRound? _round;

    public UploadBench()
    {
        Settings = new GatewaySettings(_folder["gateway"]);
        Database = Database.For(Settings, NullLogger.Instance);
        Data = new DataFolder(_folder["card"]);
        Card = new CardSessions(Data, new Backlog(Data.OutboxOf(Chair), null, Time), () => DateTimeOffset.UnixEpoch);
        Carry = Serve;
    }

    public event Action? RecheckWanted
    {
        add { }
        remove { }
    }

    public FakeTimeProvider Time { get; } = new(new DateTimeOffset(2027, 1, 4, 12, 0, 0, TimeSpan.Zero));

    public GatewaySettings Settings { get; }

    public Database Database { get; }

    public DiskGauge Gauge { get; } = new() { Measure = _ => new DiskSpace(50_000_000_000, 100_000_000_000) };

    public DataFolder Data { get; }

    public CardSessions Card { get; }

    public RecordingShelf Shelf => new(Settings.DataPath, Chair);

    /// <summary>What the line does with a request. By default it is served.</summary>
    public Func<UploadRequest, UploadAnswer?> Carry { get; set; }

    /// <summary>How many bytes of recordings the chair has put on the line.</summary>
    public long SentBytes { get; private set; }

    public bool HasGateway => true;

    public long LargestPacketBytes { get; set; } = long.MaxValue;

    public StoreClock NewClock() => new(Settings, Time, NullLogger<StoreClock>.Instance);

    /// <summary>Puts random bytes on the card, as the recording of a session that the store has whole.</summary>
    public byte[] Record(string session, int bytes, string patientCode = "p")
    {
        byte[] content = new byte[bytes];
        new Random(bytes).NextBytes(content);
        File.WriteAllBytes(Data.RecordingPath(session), content);
        Database.Write(db =>
        {
            StoredSession stored = SessionTable.Create(db, Chair, session, Time.GetUtcNow(), Time.GetUtcNow());
            SessionTable.Update(db, stored with { Ended = Time.GetUtcNow() }, TimeSpan.Zero);
            SessionTable.SetPatientCode(db, stored.Id, patientCode);
            return 0;
        });
        return content;
    }

    public Task<UploadAnswer?> RunRoundAsync()
    {
        _round ??= new UploadRound(Card, this, Time, NullLogger.Instance);
        return _round.RunAsync(CancellationToken.None);
    }

    public UploadAnswer? Serve(UploadRequest request)
    {
        var archive = new RecordingArchive(Settings, Database, NewClock(), Time, NullLogger<RecordingArchive>.Instance);
        _clerk ??= new UploadClerk(archive, new RecordingSpace(Settings, Gauge), Time);
        var payload = new ReadOnlySequence<byte>(request.ToPayload());
        UploadAnswer? answer = _clerk.Serve(Chair, UploadRequest.Parse(payload));
        return answer is null ? null : UploadAnswer.TryParse(new ReadOnlySequence<byte>(answer.ToPayload()));
    }

    public void KillChair() => _round = null;

    public void KillGateway()
    {
        _clerk?.Dispose();
        _clerk = null;
    }

    public Task<Erased> EraseAsync(string code) =>
        new ErasureLedger(Settings, Database, Time).EraseAsync(new Patient("u", code), "admin", CancellationToken.None);

    public RecordingStatus StatusOf(string session) =>
        Database.Read(db => RecordingStatus.Of(db, Settings.DataPath, Chair, session));

    /// <summary>The names of all files, at either end, that are named after a session.</summary>
    public string[] FilesOf(string session) =>
        [.. Directory.GetFiles(_folder.Root, $"{session}*", SearchOption.AllDirectories).Select(Path.GetFileName)!];

    public Task YieldAsync(CancellationToken cancellation) => Task.CompletedTask;

    public Task<UploadAnswer?> AskAsync(UploadRequest request, CancellationToken cancellation)
    {
        SentBytes += request is RecordingPiece piece ? piece.Data.Length - PieceSeal.AddedBytes : 0;
        return Task.FromResult(Carry(request));
    }

    public void Dispose()
    {
        KillGateway();
        Database.Dispose();
        Data.Dispose();
        _folder.Dispose();
    }
}
