using System.Buffers;
using System.Text;
using System.Text.Json;
using CsCheck;
using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Journal;
using EdgeIdh.Contracts.Messages;

namespace EdgeIdh.Tests.Contracts;

public sealed class CommandJsonTests
{
    [Theory]
    [InlineData("{'type': 'cuff', 'systolic_mmhg': 120, 'weight': 70}", "no member \"weight\"")]
    [InlineData("{'type': 'cuff', 'systolic_mmhg': 120, 'diastolic': null}", "no member \"diastolic\"")]
    [InlineData("{'type': 'cuff', 'systolic_mmhg': 120, 'time_s': 5}", "no member \"time_s\"")]
    [InlineData("{'type': 'stop', 'Session': 'a'}", "no member \"Session\"")]
    [InlineData("{'type': 'start', 'patient_code': 'a', 'history': {'sessions': [{'age': 1}]}}", "\"history.sessions.age\"")]
    [InlineData("{'type': 'cuff'}", "\"systolic_mmhg\" is missing")]
    [InlineData("{'type': 'cuff', 'systolic_mmhg': null}", "\"systolic_mmhg\" is missing")]
    [InlineData("{'type': 'cuff', 'systolic_mmhg': '120'}", "\"systolic_mmhg\" must be a number")]
    [InlineData("{'type': 'cuff', 'systolic_mmhg': 1e999}", "\"systolic_mmhg\" must be a number")]
    [InlineData("{'type': 'cuff', 'systolic_mmhg': 80, 'diastolic_mmhg': 120}", "not above diastolic")]
    [InlineData("{'type': 'override_cuff', 'reading': 1.5, 'decision': 'include'}", "\"reading\" must be a whole number")]
    [InlineData("{'type': 'override_cuff', 'reading': 1, 'decision': 'drop'}", "include, exclude, withdraw")]
    [InlineData("{'type': 'cuff', 'systolic_mmhg': 120, 'pulse_bpm': 0}", "\"pulse_bpm\" is 0")]
    [InlineData("{'type': 'start', 'uf_goal_ml': 2.5}", "looks like litres")]
    [InlineData("{'type': 'stop', 'weight_kg': 702}", "\"weight_kg\" is 702")]
    [InlineData("{'type': 'stop', 'standing_diastolic_mmhg': 60}", "\"standing_systolic_mmhg\" is missing")]
    [InlineData("{'type': 'correct_treatment', 'weight_after_kg': 0}", "\"weight_after_kg\" is 0")]
    [InlineData("{'type': 'symptom', 'symptom': 'itch'}", "cramp, nausea")]
    [InlineData("{'type': 'limits', 'systolic_mmhg': 20}", "from 60 to 160")]
    [InlineData("{'type': 'start', 'patient_code': 7}", "\"patient_code\" must be text")]
    [InlineData("{'type': 'start', 'patient_code': '\\ud800'}", "Unicode")]
    [InlineData("{'type': 'stop', 'expires': 'noon'}", "\"expires\" must be a time in ISO 8601")]
    [InlineData("{'type': 'fault', 'alarm': 'link_lost'}", "no command of type \"fault\"")]
    [InlineData("{'id': 'a'}", "\"type\" is missing")]
    [InlineData("[]", "not a JSON object")]
    public void A_refusal_names_the_member_and_what_would_do(string json, string expected) =>
        Assert.Contains(expected, Assert.Throws<BadInputException>(() => Read(json)).Message);

    [Fact]
    public void A_command_may_be_written_as_any_language_would()
    {
        Assert.Equal(
            new OverrideCuffCommand(2, EdgeIdh.Contracts.Measurements.CuffOverride.Withdraw) { Id = "17" },
            Read("{'reading': 2.0, 'decision': 'Withdraw', 'id': 17, 'by': null, 'type': 'override_cuff'}"));
        Assert.Equal(new PauseAudioCommand(120), Read("{'type': 'pause_audio', 'duration_s': null}"));
        Assert.Equal(new StartCommand("R1"), Read("{'type': 'start', 'patient_code': ' R1 '}"));
        Assert.Equal(new StartCommand(), Read("{'type': 'start', 'patient_code': ' '}"));
    }

    [Fact]
    public void A_recorded_entry_comes_back_to_the_bit() =>
        Gen.Select(Gen.Double[31, 300], Gen.Double[-1e4, 1e5], Gen.Long[0, 1_000_000]).ForAll(200, drawn =>
        {
            (double mmHg, double timeS, long seq) = drawn;
            JournalEntry[] entries =
            [
                new CuffCommand(mmHg, mmHg / 3, timeS) { Id = "a", By = "Zoë", Session = "s" },
                new ResumeMark(seq, timeS, Exact: seq % 2 == 0),
                new ClockMark(seq * 1_000_000, mmHg),
                new FaultMark(Alarm.LinkLost),
                new CuffFailedMark("No pulse.") { By = "cuff" },
            ];
            Assert.Equal(entries, entries.Select(entry => JournalJson.Read(JsonElement.Parse(JournalJson.Write(entry)))));
        });

    [Theory]
    [InlineData("{'id': 17, 'type': 'nonsense'}", "17")]
    [InlineData("{'id': '17', 'type': 'stop'}", "\"17\"")]
    [InlineData("{'id': '', 'type': 'stop'}", "null")]
    [InlineData("{'id': 'a', ", "null")]
    public void A_reply_bears_the_id_as_it_was_sent(string json, string expected)
    {
        var payload = new ReadOnlySequence<byte>(Encoding.UTF8.GetBytes(json.Replace('\'', '"')));
        var request = CommandRequest.Parse(payload, retained: false);

        JsonElement reply = JsonElement.Parse(Payloads.Reply(request, request.Error).Payload);

        Assert.Equal(expected, reply.GetProperty("id").GetRawText());
    }

    private static Command Read(string json) => CommandJson.Read(JsonElement.Parse(json.Replace('\'', '"')));
}
