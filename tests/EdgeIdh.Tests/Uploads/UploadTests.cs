using System.Buffers;
using System.Text;
using System.Text.Json.Nodes;
using EdgeIdh.Chair.Storage;
using EdgeIdh.Chair.Uploads;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Store;
using EdgeIdh.Gateway.Uploads;
using EdgeIdh.Messaging.Uploads;
using EdgeIdh.Tests.Dashboards;
using Microsoft.Extensions.Logging.Abstractions;

namespace EdgeIdh.Tests.Uploads;

/// <summary>The chair's and the gateway's own code, with a fake clock and no broker between them.</summary>
public sealed class UploadTests : IDisposable
{
    private const string Released = "20261225T072535Z-21b0f9";

    private readonly UploadBench _bench = new();

    public void Dispose() => _bench.Dispose();

    [Fact]
    public async Task Killing_either_side_before_or_after_any_message_loses_nothing_and_repeats_at_most_a_piece()
    {
        // A query, an offer and seven pieces.
        const int Bytes = 40_000, Messages = 9;

        foreach (int way in Enumerable.Range(0, 4 * Messages))
        {
            string session = $"s{way}";
            byte[] recording = _bench.Record(session, Bytes + way);
            long sentBefore = _bench.SentBytes;
            int messages = 0;
            _bench.Carry = request => request.Session == session && messages++ == way / 4
                ? Kill(request, isChair: way % 2 == 0, isServed: way % 4 < 2)
                : _bench.Serve(request);

            Assert.Null(await _bench.RunRoundAsync());
            AssertNothingIsDamaged(session, recording);
            Assert.Equal(UploadVerdict.Kept, (await _bench.RunRoundAsync())?.Verdict);

            Assert.Equal(recording, File.ReadAllBytes(_bench.StatusOf(session).Path!));
            Assert.InRange(_bench.SentBytes - sentBefore - recording.Length, 0, RecordingPiece.LargestBytes);
            File.Delete(_bench.Data.RecordingPath(session));
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public async Task Random_kills_and_power_cuts_never_cost_or_change_a_recording(int seed)
    {
        var random = new Random(seed);
        Dictionary<string, byte[]> recordings = ((int[])[0, 1, 30_000, 150_000])
            .ToDictionary(bytes => $"s{bytes}", bytes => _bench.Record($"s{bytes}", bytes));
        _bench.Carry = request => random.Next(12) == 0
            ? Kill(request, isChair: random.Next(2) == 0, isServed: random.Next(2) == 0)
            : _bench.Serve(request);

        for (int round = 0; _bench.Card.Finished().Count > 0; round++)
        {
            Assert.True(round < 1000, "The card was never emptied.");
            await _bench.RunRoundAsync();
            _bench.Time.Advance(TimeSpan.FromHours(random.Next(12)));
            foreach ((string session, byte[] recording) in recordings)
            {
                if (random.Next(10) == 0)
                    CutPower(session, random);
                AssertNothingIsDamaged(session, recording);
            }
        }

        Assert.All(recordings, each => Assert.Equal(each.Value, File.ReadAllBytes(_bench.Shelf.PathOf(each.Key))));
    }

    [Fact]
    public async Task The_cards_copy_goes_after_three_days_by_the_gateways_clock_and_that_is_on_record()
    {
        _bench.Record("s", 1000);
        await _bench.RunRoundAsync();

        await RunRoundAfterAsync(days: 2.99);
        Assert.True(IsOnCard("s"));
        await RunRoundAfterAsync(days: 0.02);

        Assert.Equal(["s.idh", "s.json"], _bench.FilesOf("s.").Order());
        var onCard = new Removal("s", RemovalCause.Released, DateTimeOffset.UnixEpoch, WasKept: true, IsReported: true);
        Assert.Equal([onCard], _bench.Card.Removals.Read());
        Assert.Equal("released", _bench.StatusOf("s").RemovedFromCard?.Cause);
        ActionEntry logged = _bench.Database.Read(db => ActionLogTable.Page(db, null, 9)).Items.Single();
        Assert.Equal("delete the card's recording of u/c s (released)", logged.Action);
    }

    [Theory]
    [InlineData("is gone")]
    [InlineData("has a bit flipped")]
    [InlineData("is cut short")]
    public async Task A_gateways_copy_that_has_suffered_is_sent_again_and_the_card_waits_anew(string harm)
    {
        byte[] recording = _bench.Record("s", 5000);
        await _bench.RunRoundAsync();
        string copy = _bench.Shelf.PathOf("s");
        if (harm == "is gone")
            Directory.Delete(RecordingShelf.RootIn(_bench.Settings.DataPath), recursive: true);
        else if (harm == "is cut short")
            File.WriteAllBytes(copy, recording[..99]);
        else
            File.WriteAllBytes(copy, [(byte)(recording[0] ^ 1), .. recording[1..]]);

        await RunRoundAfterAsync(days: 4);
        await RunRoundAfterAsync(days: 1);

        Assert.True(IsOnCard("s"));
        Assert.Equal(recording, File.ReadAllBytes(copy));
    }

    [Fact]
    public async Task A_card_keeps_its_messages_for_a_restored_store_that_lacks_their_session()
    {
        _bench.Record("s", 1000);
        await _bench.RunRoundAsync();
        _bench.Database.Write(db => db.Execute($"delete from sessions"));
        _bench.Time.Advance(TimeSpan.FromDays(4));

        Assert.Equal(UploadVerdict.Kept, _bench.Serve(new RecordingQuery("s", 1000, HasMessages: true))?.Verdict);
        Assert.Equal(UploadVerdict.Release, _bench.Serve(new RecordingQuery("s", 1000, HasMessages: false))?.Verdict);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(4)]
    [InlineData(8)]
    [InlineData(9)]
    public async Task An_erasure_at_any_point_of_an_upload_leaves_nothing_at_either_end(int afterMessages)
    {
        _bench.Record("erased", 40_000);
        byte[] other = _bench.Record("other", 100, patientCode: "q");
        int messages = 0;
        _bench.Carry = request =>
        {
            if (request.Session == "erased" && messages++ == afterMessages)
                _bench.EraseAsync("p").GetAwaiter().GetResult();
            return _bench.Serve(request);
        };

        await _bench.RunRoundAsync();
        await _bench.RunRoundAsync();

        Assert.Empty(_bench.FilesOf("erased"));
        Assert.Equal(RecordingState.Deleted, _bench.StatusOf("erased").State);
        Assert.True(_bench.StatusOf("erased").RemovedFromCard is { Cause: "erased", WasOnlyCopy: false });
        Assert.Equal(other, File.ReadAllBytes(_bench.Shelf.PathOf("other")));
    }

    [Fact]
    public async Task A_first_release_recording_that_the_store_never_had_arrives_and_is_erased_by_its_own_code()
    {
        string fixture = Places.Fixture($"chair-v1/sessions/{Released}.idh");
        File.Copy(fixture, _bench.Data.RecordingPath(Released));
        await _bench.RunRoundAsync();
        Assert.Equal(File.ReadAllBytes(fixture), File.ReadAllBytes(_bench.StatusOf(Released).Path!));

        Assert.Equal(1, (await _bench.EraseAsync("simulated-1")).Sessions);

        // Under another name too, as the patient's recordings on a card that was in a drawer would be.
        File.Copy(fixture, _bench.Data.RecordingPath("drawer"));
        await _bench.RunRoundAsync();
        Assert.Empty(_bench.FilesOf(Released).Concat(_bench.FilesOf("drawer")));
    }

    [Fact]
    public async Task A_piece_with_a_bad_name_offset_or_size_is_refused_and_the_upload_goes_on()
    {
        byte[] recording = _bench.Record("s", 3000);
        List<UploadAnswer?> answers = [];
        _bench.Carry = request =>
        {
            if (request is RecordingPiece piece)
                answers.AddRange(Spoilt(piece).Select(_bench.Serve));
            return _bench.Serve(request);
        };

        await _bench.RunRoundAsync();

        Assert.NotEmpty(answers);
        Assert.All(answers, answer => Assert.Equal(UploadVerdict.Refused, answer?.Verdict));
        Assert.Equal(recording, File.ReadAllBytes(_bench.Shelf.PathOf("s")));
        Assert.Equal(recording.Length, _bench.SentBytes);
    }

    [Fact]
    public void A_piece_that_runs_past_what_was_offered_is_refused()
    {
        using var seal = new PieceSeal();
        var offer = new RecordingOffer("s", 10, new string('0', 64), seal.PublicKey, new RecordingOrigin(), false);
        UploadAnswer wanted = _bench.Serve(offer)!;
        seal.TryAgreeWith(wanted.Key!);

        UploadAnswer? answer = _bench.Serve(new RecordingPiece("s", wanted.Gateway!, 0, seal.Seal(new byte[11], 0)));

        Assert.Contains("runs past", answer?.Reason);
        Assert.Equal(UploadVerdict.Refused, _bench.Serve(offer with { Bytes = 4_000_000_001 })?.Verdict);
        Assert.Equal(UploadVerdict.Refused, _bench.Serve(offer with { Key = [1, 2, 3] })?.Verdict);
    }

    [Theory]
    [InlineData("null")]
    [InlineData("[]")]
    [InlineData("""{"session": "s"}""")]
    [InlineData("""{"type": "other", "session": "s"}""")]
    [InlineData("""{"type": "query", "session": null, "bytes": 1, "has_messages": false}""")]
    [InlineData("""{"type": "piece", "session": "s", "gateway": "g", "offset": 1e30, "data": ""}""")]
    [InlineData("""{"type": "piece", "session": "s", "gateway": "g", "offset": 0, "data": "*"}""")]
    public void What_is_no_request_is_bad_input(string json) => Assert.Throws<BadInputException>(
        () => UploadRequest.Parse(new ReadOnlySequence<byte>(Encoding.UTF8.GetBytes(json))));

    [Fact]
    public async Task A_filling_disk_is_flagged_first_and_then_recordings_wait_and_leave_the_store_its_room()
    {
        const long Gb = 1_000_000_000;
        var space = new RecordingSpace(_bench.Settings, _bench.Gauge);
        NullLogger<RecordingKeeper> logger = NullLogger<RecordingKeeper>.Instance;
        using var keeper =
            new RecordingKeeper(_bench.Settings, _bench.Database, _bench.NewClock(), space, _bench.Time, logger);
        async Task<(bool, UploadVerdict?)> WithFreeAsync(long freeBytes)
        {
            _bench.Gauge.Measure = _ => new DiskSpace(freeBytes, 100 * Gb);
            _bench.Record($"s{freeBytes}", 2000);
            await keeper.LookAsync(CancellationToken.None);
            return (keeper.Facts().Single().NeedsAttention, (await _bench.RunRoundAsync())?.Verdict);
        }

        Assert.Equal((false, UploadVerdict.Kept), await WithFreeAsync(11 * Gb));
        Assert.Equal((true, UploadVerdict.Kept), await WithFreeAsync(9 * Gb));
        Assert.Equal((true, UploadVerdict.Refused), await WithFreeAsync(5 * Gb + 1999));
        Assert.Equal(4000, _bench.SentBytes);

        _bench.Card.Remove(_bench.Card.Finished().Single(session => !session.IsKept), RemovalCause.Space);
        await _bench.RunRoundAsync();
        await keeper.LookAsync(CancellationToken.None);

        Assert.Equal(RecordingState.Lost, _bench.StatusOf($"s{5 * Gb + 1999}").State);
        Assert.Contains(keeper.Facts(), fact => fact is { Subject: "Lost recordings", NeedsAttention: true });
    }

    [Theory]
    [InlineData(64_000, 0.02)]
    [InlineData(1_000_000, 0.3)]
    public async Task On_a_slow_link_no_piece_holds_it_for_a_quarter_of_a_second_and_uploads_keep_up(
        double bitsPerS, double distanceS)
    {
        byte[] recording = _bench.Record("s", 400_000);
        DateTimeOffset started = _bench.Time.GetUtcNow();
        double longestS = 0;
        _bench.Carry = request =>
        {
            double onLinkS = 8 * request.ToPayload().Length / bitsPerS;
            longestS = Math.Max(longestS, onLinkS);
            _bench.Time.Advance(TimeSpan.FromSeconds(distanceS + onLinkS));
            return _bench.Serve(request);
        };

        Assert.Equal(UploadVerdict.Kept, (await _bench.RunRoundAsync())?.Verdict);

        Assert.InRange(longestS, 0, 0.25);

        // A chair with five channels records 58 MB in four hours.
        double bytesPerS = recording.Length / (_bench.Time.GetUtcNow() - started).TotalSeconds;
        Assert.InRange(bytesPerS, 58e6 / (4 * 3600), bitsPerS / 8);
    }

    [Fact]
    public async Task A_chair_that_waits_its_turn_asks_about_each_recording_only_once()
    {
        _bench.Record("a", 900);
        _bench.Record("b", 901);
        int queries = 0;
        int offers = 0;
        _bench.Carry = request =>
        {
            queries += request is RecordingQuery ? 1 : 0;
            offers += request is RecordingOffer ? 1 : 0;
            return request is RecordingOffer && offers <= 3 ? new(UploadVerdict.Busy) : _bench.Serve(request);
        };
        var sender = new RecordingSender(_bench.Card, _bench, _bench.Time, NullLogger.Instance);
        using var stop = new CancellationTokenSource(TimeSpan.FromSeconds(60));

        Task sending = sender.RunAsync(stop.Token);
        while (sender.Waiting != 0 && !sending.IsCompleted)
        {
            await Task.Delay(10, TestContext.Current.CancellationToken);
            _bench.Time.Advance(TimeSpan.FromSeconds(offers is > 0 and <= 3 ? 1 : 0));
        }

        await stop.CancelAsync();
        await sending;
        Assert.Equal((0, 2, 5), (sender.Waiting, queries, offers));
    }

    [Fact]
    public async Task Each_message_of_an_upload_is_as_the_AsyncAPI_document_describes_it()
    {
        List<JsonNode> requests = [];
        List<JsonNode> answers = [];
        _bench.Carry = request =>
        {
            UploadAnswer answer = _bench.Serve(request)!;
            requests.Add(JsonNode.Parse(request.ToPayload())!);
            answers.Add(JsonNode.Parse(answer.ToPayload())!);
            return answer;
        };
        _bench.Record("a", 900);
        File.Copy(Places.Fixture($"chair-v1/sessions/{Released}.idh"), _bench.Data.RecordingPath(Released));
        await _bench.RunRoundAsync();
        await _bench.EraseAsync("p");
        await _bench.RunRoundAsync();
        _bench.Carry(new RecordingQuery("no id", 1, HasMessages: false));

        ILookup<string?, JsonNode> byType = requests.ToLookup(request => (string?)request["type"]);
        JsonNode[] described = AsyncApi.Messages("recording_requests");
        Assert.Equal(described.Select(AsyncApi.TypeOf), byType.Select(alike => alike.Key));
        Assert.Empty(described.SelectMany(message => AsyncApi.Errors(message, byType[AsyncApi.TypeOf(message)])));
        JsonNode answerMessage = Assert.Single(AsyncApi.Messages("recording_answers"));
        Assert.Empty(AsyncApi.Errors(answerMessage, answers));
        JsonArray verdicts = answerMessage["payload"]!["properties"]!["verdict"]!["enum"]!.AsArray();
        Assert.Equal(Names.All<UploadVerdict>(), string.Join(", ", verdicts));
    }

    [Fact]
    public void Pieces_stay_large_on_a_busy_computer_and_shrink_at_once_when_the_link_collapses()
    {
        var sizer = new PieceSizer();
        sizer.Begin();
        int NextAfter(params int[] tripsMs)
        {
            Array.ForEach(tripsMs, tripMs => sizer.NoteAnswered(TimeSpan.FromMilliseconds(tripMs)));
            return sizer.NextBytes(long.MaxValue);
        }

        Assert.Equal(16384, NextAfter(2, 2, 2, 2, 2, 300, 200, 60, 300, 150, 60));
        Assert.Equal(8192, NextAfter(2700));
    }

    [Theory]
    [InlineData(true, 1)]
    [InlineData(false, 2)]
    public async Task A_brokers_limit_on_size_is_kept_to_whether_or_not_it_is_announced(bool isAnnounced, int rounds)
    {
        const int LimitBytes = 4096;
        byte[] recording = _bench.Record("s", 50_000);
        _bench.LargestPacketBytes = isAnnounced ? LimitBytes : long.MaxValue;
        _bench.Carry = request => request.ToPayload().Length + 200 > LimitBytes ? null : _bench.Serve(request);

        for (int round = 0; round < rounds; round++)
            await _bench.RunRoundAsync();

        Assert.Equal(recording, File.ReadAllBytes(_bench.Shelf.PathOf("s")));
    }

    [Fact]
    public void A_stored_log_of_removals_opens()
    {
        Removal removal = Assert.Single(new RemovalLog(Places.Fixture("removals-v1.json")).Read());

        Assert.Equal((RemovalCause.Erased, true, true), (removal.Cause, removal.WasKept, removal.IsReported));
    }

    [Fact]
    public void A_broker_that_hangs_up_on_the_topics_three_times_is_left_alone_for_an_hour()
    {
        var guard = new CutOffGuard(_bench.Time);
        bool MayTryAfterCutOff()
        {
            guard.NoteCutOff();
            return guard.MayTry;
        }

        Assert.Equal([true, true, false], [MayTryAfterCutOff(), MayTryAfterCutOff(), MayTryAfterCutOff()]);
        _bench.Time.Advance(TimeSpan.FromHours(1));
        Assert.True(guard.MayTry);
    }

    private static IEnumerable<RecordingPiece> Spoilt(RecordingPiece piece) =>
    [
        piece with { Session = "../../s" },
        piece with { Session = "" },
        piece with { Offset = -1 },
        piece with { Offset = piece.Offset + 1 },
        piece with { Offset = long.MaxValue },
        piece with { Data = [] },
        piece with { Data = new byte[20_000] },
        piece with { Data = [.. piece.Data[..^1], (byte)~piece.Data[^1]] },
    ];

    private bool IsOnCard(string session) => File.Exists(_bench.Data.RecordingPath(session));

    private Task<UploadAnswer?> RunRoundAfterAsync(double days)
    {
        _bench.Time.Advance(TimeSpan.FromDays(days));
        return _bench.RunRoundAsync();
    }

    /// <returns>No answer, as the chair gets none.</returns>
    private UploadAnswer? Kill(UploadRequest request, bool isChair, bool isServed)
    {
        if (isServed)
            _bench.Serve(request);
        if (isChair)
            _bench.KillChair();
        else
            _bench.KillGateway();
        return null;
    }

    /// <summary>What was not flushed may be missing or zeros, and a recording may lack its note.</summary>
    private void CutPower(string session, Random random)
    {
        _bench.KillGateway();
        string part = _bench.Shelf.PartPathOf(session);
        if (File.Exists(part))
        {
            using FileStream file = File.OpenWrite(part);
            long length = file.Length;
            file.SetLength(random.NextInt64(length));
            file.SetLength(random.Next(2) == 0 ? length : file.Length);
        }
        else if (File.Exists(_bench.Shelf.PathOf(session)))
        {
            File.Delete(Path.ChangeExtension(_bench.Shelf.PathOf(session), ".json"));
        }
    }

    private void AssertNothingIsDamaged(string session, byte[] recording)
    {
        string[] places = [_bench.Data.RecordingPath(session), _bench.Shelf.PathOf(session)];
        string[] copies = [.. places.Where(File.Exists)];
        Assert.NotEmpty(copies);
        Assert.All(copies, copy => Assert.True(recording.AsSpan().SequenceEqual(File.ReadAllBytes(copy))));
    }
}
