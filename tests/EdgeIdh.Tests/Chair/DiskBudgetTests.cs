using EdgeIdh.Chair.Storage;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Messaging.Delivery;

namespace EdgeIdh.Tests.Chair;

public sealed class DiskBudgetTests : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly DataFolder _data;
    private readonly Backlog _backlog;
    private readonly CardSessions _card;
    private readonly LogLines _log = new();

    public DiskBudgetTests()
    {
        _data = new DataFolder(_folder.Root);
        _backlog = new Backlog(_data.OutboxOf(new ChairId("u", "c")), openSession: "0-open", TimeProvider.System);
        _card = new CardSessions(_data, _backlog, () => DateTimeOffset.UnixEpoch);
        File.WriteAllBytes(_data.RecordingPath("0-open"), new byte[1_000_000]);
    }

    public void Dispose()
    {
        _data.Dispose();
        _folder.Dispose();
    }

    [Fact]
    public void It_removes_what_a_gateway_has_first_then_the_oldest_and_never_the_open_session()
    {
        AddSession("1-unsent");
        AddSession("2-broker", isPublished: true);
        AddSession("3-broker", isPublished: true);
        AddSession("4-stored", isPublished: true);
        _backlog.Take(new Receipt("4-stored", 1));
        _backlog.Tidy();
        AddKeptRecording("5-kept");

        double[] budgetsMb = [6.1, 5.1, 4.1, 3.1, 2.1, 0.1];
        Assert.Equal(["012345", "01234", "0123", "013", "01", "0"], budgetsMb.Select(LeftWithin));
        Assert.Equal([true, false, false, false, false], _card.Removals.Read().Select(removal => removal.WasKept));
        Assert.Empty(Directory.GetFiles(_folder.Root, "*.outbox", SearchOption.AllDirectories));
    }

    [Fact]
    public void What_only_a_broker_took_is_not_called_delivered_and_the_count_outlasts_a_restart()
    {
        AddSession("1-broker", isPublished: true);

        Assert.Equal("0", LeftWithin(1.1));

        Assert.Contains("no gateway is known to have", _log.Lines.Last());
        Assert.Equal(new RemovalCount(1, 1), new DiskBudget(_data, _card, budgetMb: null, _log).Removed);
    }

    [Fact]
    public void It_warns_once_only_copies_take_half_the_room_and_not_of_what_a_gateway_has()
    {
        var budget = new DiskBudget(_data, _card, budgetMb: 5, _log);
        AddSession("1-unsent");
        AddKeptRecording("2-kept");
        budget.Enforce();
        Assert.Null(budget.Warning);

        AddSession("3-unsent");
        budget.Enforce();

        Assert.StartsWith("Recordings that no gateway has take 3 of the 5 MB", budget.Warning);
        Assert.Empty(_card.Removals.Read());
    }

    [Fact]
    public void A_hosted_chair_gives_up_stored_messages_and_never_a_recording()
    {
        AddSession("1-stored", isPublished: true);
        _backlog.Take(new Receipt("1-stored", 1));
        _backlog.Tidy();

        new DiskBudget(_data, _card, budgetMb: 0, _log).EnforceOnMessages();

        Assert.Empty(Directory.GetFiles(_data.DeliveredPath, "*", SearchOption.AllDirectories));
        Assert.True(File.Exists(_data.RecordingPath("1-stored")));
    }

    [Fact]
    public void The_messages_of_a_delivered_session_go_when_somebody_deletes_its_recording()
    {
        AddSession("1-stored", isPublished: true);
        _backlog.Take(new Receipt("1-stored", 1));
        _backlog.Tidy();
        Assert.Single(Directory.GetFiles(_data.DeliveredPath, "*", SearchOption.AllDirectories));

        File.Delete(_data.RecordingPath("1-stored"));
        LeftWithin(100);

        Assert.Empty(Directory.GetFiles(_data.DeliveredPath, "*", SearchOption.AllDirectories));
    }

    private void AddKeptRecording(string session)
    {
        File.WriteAllBytes(_data.RecordingPath(session), new byte[1_000_000]);
        _card.MarkKept(session, isKept: true);
    }

    private void AddSession(string session, bool isPublished = false)
    {
        File.WriteAllBytes(_data.RecordingPath(session), new byte[1_000_000]);
        SessionLog log = _backlog.Open(session);
        log.Append(1, Payloads.Lost(session, 1));
        log.Finish();
        if (isPublished)
            _backlog.Published(log, 1);
    }

    /// <returns>The first letter of each recording that is left.</returns>
    private string LeftWithin(double budgetMb)
    {
        new DiskBudget(_data, _card, budgetMb, _log).Enforce();
        return string.Concat(Directory.GetFiles(_data.SessionsPath).Select(path => Path.GetFileName(path)[0]).Order());
    }
}
