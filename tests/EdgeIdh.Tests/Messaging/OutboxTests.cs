using System.Text;
using CsCheck;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Messaging;
using EdgeIdh.Messaging.Delivery;
using Microsoft.Extensions.Time.Testing;

namespace EdgeIdh.Tests.Messaging;

public sealed class OutboxTests : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly FakeTimeProvider _time = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Present_alarms_go_first_and_only_the_latest_of_each_state()
    {
        var outbox = new Outbox(new Backlog(null, null, _time));
        Topic[] topics = [Topic.Waveform, Topic.Alarms, Topic.Replies, Topic.Health, Topic.Waveform, Topic.Replies, Topic.Alarms];
        foreach ((int i, Topic topic) in topics.Index())
            outbox.Post(new Message(topic, [(byte)i]));

        List<int> sent = [];
        while (outbox.Next() is { } message)
        {
            sent.Add(message.Payload[0]);
            outbox.Delivered(message);
        }

        Assert.Equal([6, 3, 2, 5, 4], sent);
    }

    [Fact]
    public async Task Alarms_that_change_faster_than_the_link_carries_them_let_the_heartbeat_and_replies_through()
    {
        var outbox = new Outbox(new Backlog(null, null, _time));
        foreach (Topic topic in (Topic[])[Topic.Health, Topic.Replies, Topic.Alarms])
            outbox.Post(new Message(topic, []));
        List<Topic> sent = [];
        Task PublishSlowlyAsync(Message message)
        {
            sent.Add(message.Topic);
            if (sent.Count < 5)
                outbox.Post(new Message(Topic.Alarms, [(byte)sent.Count]));
            return Task.CompletedTask;
        }

        using var sender = new OutboxSender(outbox, PublishSlowlyAsync, _time);
        await sender.SendPresentAsync();

        Assert.Equal([Topic.Alarms, Topic.Health, Topic.Alarms, Topic.Replies, Topic.Alarms], sent);
    }

    [Fact]
    public void Whatever_the_network_loses_and_however_often_the_chair_restarts_everything_arrives() => Gen.Int.ForAll(8, seed =>
    {
        var random = new Random(seed);
        using var folder = new TempFolder();
        var backlog = new Backlog(FolderIn(folder), null, _time);
        Dictionary<string, int> counts = new() { ["a"] = random.Next(1, 700), ["b"] = random.Next(1, 30), ["c"] = random.Next(1, 300) };
        foreach ((string session, int count) in counts)
            Fill(backlog, session, count).Finish();

        HashSet<string> stored = [];
        for (int round = 0; Directory.GetFiles(folder.Root, "*.outbox").Length > 0; round++)
        {
            Assert.True(round < 200);
            double loss = round < 12 ? random.NextDouble() : 0;
            List<string> arrived = [.. Drain(backlog).Where(_ => random.NextDouble() >= loss)];
            stored.UnionWith(arrived);
            _time.Advance(TimeSpan.FromSeconds(5));
            backlog.Take(new Receipt(null, 0));
            foreach (string session in arrived.Select(text => text[..1]).Distinct().Where(_ => random.NextDouble() >= loss))
                backlog.Take(new Receipt(session, Enumerable.Range(1, 1000).TakeWhile(seq => stored.Contains($"{session}{seq}")).Count()));
            backlog.Tidy();
            backlog = random.Next(6) == 0 ? new Backlog(FolderIn(folder), null, _time) : backlog;
        }

        Assert.Equal(counts.SelectMany(each => Enumerable.Range(1, each.Value).Select(seq => $"{each.Key}{seq}")).ToHashSet(), stored);
    });

    [Fact]
    public void Nothing_is_repeated_while_receipts_advance_or_say_that_the_store_is_down()
    {
        var backlog = new Backlog(FolderIn(_folder), null, _time);
        Fill(backlog, "a", 5);
        Assert.Equal(5, Drain(backlog).Count);

        List<string> After(Receipt receipt)
        {
            _time.Advance(TimeSpan.FromSeconds(5));
            backlog.Take(receipt);
            return Drain(backlog);
        }

        Assert.Empty(After(new Receipt("a", 2)));
        Assert.Empty(After(new Receipt("a", 2, Storing: false)));
        Assert.Equal(["a3", "a4", "a5"], After(new Receipt("a", 2)));
        Assert.Empty(After(new Receipt("a", 5)));

        // The gateway's store was restored from a backup.
        Assert.Equal(["a5"], After(new Receipt("a", 4)));
    }

    [Fact]
    public void With_only_a_broker_what_it_took_is_not_sent_again_after_a_restart()
    {
        var backlog = new Backlog(FolderIn(_folder), null, _time);
        Fill(backlog, "a", 5).Finish();
        Drain(backlog);
        backlog.Tidy();

        var restarted = new Backlog(FolderIn(_folder), null, _time);

        Assert.Empty(Drain(restarted));
        Assert.Equal((0, DeliveryState.Published), (restarted.Undelivered, restarted.StateOf("a")));
        restarted.Take(new Receipt(null, 0));
        Assert.Equal(5, restarted.Undelivered);
    }

    [Fact]
    public void A_torn_tail_costs_that_tail_alone()
    {
        Fill(new Backlog(FolderIn(_folder), null, _time), "a", 4).Save();
        byte[] whole = File.ReadAllBytes(_folder["a.outbox"]);
        for (int length = 0; length <= whole.Length; length++)
        {
            _folder.Write("a.outbox", whole[..length]);
            var backlog = new Backlog(FolderIn(_folder), "a", _time);

            // A header of 24 bytes, and records of 11.
            Assert.Equal(Math.Max(0, length - 24) / 11, backlog.Open("a").Count);
            Fill(backlog, "a", 4).Save();
            Assert.Equal(whole, File.ReadAllBytes(_folder["a.outbox"]));
        }
    }

    [Fact]
    public void With_no_disk_memory_is_bounded_by_giving_up_old_features_and_never_an_event()
    {
        var backlog = new Backlog(null, null, _time);
        SessionLog log = backlog.Open("a");
        for (int seq = 1; seq <= 10_003; seq++)
            log.Append(seq, new Message(seq == 2 ? Topic.Events : Topic.Features, "kept"u8.ToArray()));

        Assert.Equal([true, false, true, false], Drain(backlog).Take(4).Select(text => text.Contains("\"lost\"", StringComparison.Ordinal)));
        Assert.Equal(2, backlog.Dropped);
    }

    [Fact]
    public void A_late_receipt_does_not_set_the_clock_back_but_a_true_step_does()
    {
        var clock = new ChairClock(_time, () => false);
        double OffsetAfter(double servedAheadS)
        {
            _time.Advance(TimeSpan.FromSeconds(5));
            clock.Tell(_time.GetUtcNow().AddSeconds(servedAheadS), isChecked: true);
            return (clock.Now - _time.GetUtcNow()).TotalSeconds;
        }

        Assert.False(clock.IsTrusted);
        Assert.Equal([-500, 100, 100, 100, 100, 100, 100, 40], ((double[])[-500, 100, 99, 80, 100, 40, 40, 40]).Select(OffsetAfter));
    }

    [Fact]
    public void A_receipt_dated_long_before_the_last_one_sets_the_clock_back_at_once()
    {
        var clock = new ChairClock(_time, () => true);
        clock.Tell(_time.GetUtcNow(), isChecked: true);

        clock.Tell(_time.GetUtcNow().AddHours(-1), isChecked: true);

        Assert.Equal(_time.GetUtcNow().AddHours(-1), clock.Now);
    }

    [Fact]
    public void A_heartbeat_that_was_held_up_does_not_shorten_a_commands_life()
    {
        var uptime = new UptimeEstimate(_time);
        Assert.Null(uptime.After(TimeSpan.FromSeconds(10)));

        uptime.Hear(100);
        _time.Advance(TimeSpan.FromSeconds(20));
        uptime.Hear(105);

        Assert.Equal(130, uptime.After(TimeSpan.FromSeconds(10))!.Value, tolerance: 0.1);
    }

    [Fact]
    public void Whatever_backup_the_store_goes_back_to_the_chair_sends_what_it_lacks_and_little_else() => Gen.Int.ForAll(12, seed =>
    {
        var random = new Random(seed);
        using var folder = new TempFolder();
        var backlog = new Backlog(FolderIn(folder), null, _time);
        HashSet<string> stored = [];
        int Exchange(string? unheard = null)
        {
            backlog.Tidy();
            List<string> sent = Drain(backlog);
            stored.UnionWith(sent);
            _time.Advance(TimeSpan.FromSeconds(5));
            backlog.Take(new Receipt(null, 0));
            foreach (string session in sent.Select(text => text[..1]).Distinct().Where(session => session != unheard))
                backlog.Take(new Receipt(session, Enumerable.Range(1, 99).TakeWhile(seq => stored.Contains($"{session}{seq}")).Count()));
            return sent.Count;
        }

        int Settle(string? unheard = null) => Enumerable.Range(0, 30).Sum(_ => Exchange(unheard));

        // Ids are out of order, as a clock that steps back makes them. One session's receipts come after all the others'.
        List<HashSet<string>> backups = [[]];
        foreach (string session in "abcdef".OrderBy(_ => random.Next()).Select(letter => $"{letter}"))
        {
            Fill(backlog, session, count: 3);
            Settle(unheard: "c");
            backups.Add([.. stored]);
            Fill(backlog, session, random.Next(4, 30)).Finish();
            Settle(unheard: "c");
            backups.Add([.. stored]);
        }

        Settle();
        Fill(backlog, "g", count: 3).Finish();
        Settle();
        backups.Add([.. stored]);
        backlog.RecheckDelivered();
        Assert.Equal(1, Settle());
        HashSet<string> backup = backups[random.Next(backups.Count)];
        for (int restore = 0; restore < 2; restore++)
        {
            stored = [.. backup];
            backlog.RecheckDelivered();
            for (int i = random.Next(8); i > 0; i--)
                Exchange();

            // The chair restarts midway, and checks again as it connects.
            backlog = new Backlog(FolderIn(folder), null, _time);
            backlog.RecheckDelivered();
            Settle();

            Assert.Equal(backups[^1], stored);
            Assert.Empty(Directory.GetFiles(folder.Root, "*.outbox"));
        }
    });

    private static OutboxFolder FolderIn(TempFolder folder) => new(folder.Root, folder["delivered"]);

    private static SessionLog Fill(Backlog backlog, string session, int count)
    {
        SessionLog log = backlog.Open(session);
        for (int seq = 1; seq <= count; seq++)
            log.Append(seq, new Message(Topic.Features, Encoding.UTF8.GetBytes($"{session}{seq}")));
        return log;
    }

    private static List<string> Drain(Backlog backlog)
    {
        List<string> sent = [];
        while (backlog.Next() is { } next)
        {
            sent.Add(Encoding.UTF8.GetString(next.Log.Read(next.Seq)!.Payload));
            backlog.Published(next.Log, next.Seq);
        }

        return sent;
    }
}
