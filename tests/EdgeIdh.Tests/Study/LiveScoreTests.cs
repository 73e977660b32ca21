using System.Buffers;
using System.Text;
using System.Text.Json.Nodes;
using EdgeIdh.Contracts.Study;
using EdgeIdh.Formats;
using EdgeIdh.Research;
using EdgeIdh.Tests.Chair;

namespace EdgeIdh.Tests.Study;

public sealed class LiveScoreTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_score_is_recorded_and_replayed_and_no_published_message_shows_it()
    {
        string recording;
        double sentS;
        using (var chair = new ChairBench(new Run(_folder["a"])))
        {
            sentS = chair.UntilRow(30).Engine.Session!.TimeS;
            Assert.Null(chair.ErrorOf(Score("1", "secret", "1e9")));
            Assert.Null((string?)AskOnScores(chair, Score("2", "secret", "-0.25"))["error"]);
            chair.Ask("{'id': 'end', 'type': 'stop'}");
            recording = chair.UntilEnd().Recording;

            IEnumerable<JsonNode> published = chair.Numbered.Concat(chair.Present.Select(each => each.Json));
            Assert.DoesNotContain(published, each => each.ToJsonString().Contains("secret", StringComparison.Ordinal));
            Assert.DoesNotContain(chair.Numbered, each => (string?)each["type"] == "alarm");
        }

        var request = new AnalysisRequest(recording, _folder["out"], new InputOptions(), own => own);
        Analysis.Run(request, cancellation: TestContext.Current.CancellationToken);
        List<Dictionary<string, string>> scores = Executable.ReadCsv(_folder["out/scores.csv"]);
        Assert.Equal([1e9, -0.25], scores.Select(row => double.Parse(row["value"], null)));
        Assert.Equal(sentS, double.Parse(scores[0]["time_s"], null));
    }

    [Theory]
    [InlineData("{'id': 1, 'type': 'stop'}", "only the command")]
    [InlineData("{'id': 1, 'type': 'cuff', 'systolic_mmhg': 76}", "only the command")]
    [InlineData("{'id': 1, 'type': 'score', 'name': '=cmd', 'value': 1}", "small letters")]
    [InlineData("{'id': 1, 'type': 'score', 'name': '', 'value': 1}", "small letters")]
    [InlineData("{'id': 1, 'type': 'score', 'name': 'a', 'value': 'high'}", "value")]
    [InlineData("{'id': 1, 'type': 'score', 'name': 'a', 'value': 1e999}", "value")]
    [InlineData("{'id': 1, 'type': 'score', 'name': 'a'}", "value")]
    [InlineData("{'id': 1, 'type': 'score', 'name': 'a', 'value': 1, 'session': 'old'}", "another session")]
    public void The_scores_topic_takes_nothing_but_a_sound_score(string payload, string error)
    {
        using var chair = new ChairBench(new Run(_folder["a"]));

        Assert.Contains(error, (string?)AskOnScores(chair.UntilRow(5), payload)["error"]);
        Assert.False(chair.Engine.Session!.IsEnding);
        Assert.Empty(chair.Alarms);
        Assert.Empty(chair.Engine.Session.Notes.ScoreNames);
    }

    [Fact]
    public void A_session_takes_eight_names_even_across_a_restart()
    {
        using (var before = new ChairBench(new Run(_folder["a"])))
        {
            for (int i = 0; i < ScoreCommand.MostNames; i++)
                Assert.Null(before.ErrorOf(Score($"{i}", $"model_{i}", "1")));
        }

        using var after = new ChairBench(new Run(_folder["a"]));
        Assert.Contains("8 names", after.ErrorOf(Score("ninth", "model_8", "1")));
        Assert.Null(after.ErrorOf(Score("again", "model_0", "2")));
    }

    [Fact]
    public void A_nurses_reading_is_served_ahead_of_a_flood_of_scores()
    {
        using var chair = new ChairBench(new Run(_folder["a"]));
        chair.UntilRow(5);
        for (int i = 0; i < 2000; i++)
        {
            chair.Send(Score($"a{i}", "flood", "1"));
            SendOnScores(chair, Score($"b{i}", "flood", "1"));
        }

        chair.Send("{'id': 'low', 'type': 'cuff', 'systolic_mmhg': 76}");
        chair.Engine.Step(TimeSpan.Zero);

        Assert.NotNull(chair.Engine.Session!.Alarms.Sounding);
        Assert.Empty(chair.Engine.Session.Notes.ScoreNames);
        chair.Until(() => !chair.Engine.HasCommands).Send("{'id': 'last', 'type': 'acknowledge'}");
        chair.Until(() => chair.Present.Exists(each => each.Topic == Topic.Replies && (string?)each.Json["id"] == "last"));
        JsonNode[] replies = [.. chair.Present.Where(each => each.Topic == Topic.Replies).Select(each => each.Json)];
        Assert.InRange(replies.Length, 50, 100);
        Assert.Contains(replies, reply => $"{reply["error"]}".Contains("scores a second", StringComparison.Ordinal));
    }

    private static string Score(string id, string name, string value) =>
        $"{{'id': '{id}', 'type': 'score', 'name': '{name}', 'value': {value}}}";

    private static void SendOnScores(ChairBench chair, string json) => chair.Services.Inbox.TakeScore(
        new ReadOnlySequence<byte>(Encoding.UTF8.GetBytes(json.Replace('\'', '"'))), retained: false);

    private static JsonNode AskOnScores(ChairBench chair, string json)
    {
        JsonNode? before = chair.Last(Topic.Replies);
        SendOnScores(chair, json);
        return chair.Until(() => chair.Last(Topic.Replies) != before).Last(Topic.Replies)!;
    }
}
