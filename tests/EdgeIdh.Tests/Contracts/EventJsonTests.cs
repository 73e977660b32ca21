using System.Text.Json;
using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Contracts.Study;

namespace EdgeIdh.Tests.Contracts;

public sealed class EventJsonTests
{
    private static readonly SessionEvent[] OneOfEach =
    [
        new SessionStarted("R1", AccessType.Graft, 3) { SourceKind = "hardware" },
        new SessionResumed(60),
        new SessionEnded(90.5) { By = "Zoë" },
        new PatientRestated(5, null, 0),
        new AccessRestated(6, AccessType.Catheter),
        new CuffJudged(30, 84, Verdict: Verdict.Rejected, Rule: 2, Number: 4, Override: CuffOverride.Withdraw),
        new AlarmChanged(30, Alarm.LowPressure, AlarmPriority.High, AlarmState.Cleared, "It's over.") { Withdrawn = true },
        new ActionNoted(40, NurseAction.Saline, "<b>", 200) { Number = 2, Withdrawn = true },
        new LimitChanged(41, 100, "It was set by hand."),
        new AudioPaused(42, 120),
        new SymptomNoted(43, Symptom.ChestPain, "left side") { Number = 2, Withdrawn = true },
        new TreatmentStated(44, 72.4, 70, 70.2, 2400, 2200, 104, 66),
        new MachineAccounted(90, 2400, 2210, 550, 88.5, 72.4, 70, 85),
        new MethodAccounted(90, "ring", MethodOutcome.Ran, "Ran."),
        new StudyChanged(90, StudyStep.Completed, "s1", 900, 0, 80, 75),
        new MessageLost(),
    ];

    [Fact]
    public void Every_kind_of_event_is_decoded_into_what_was_published()
    {
        IEnumerable<Type> kinds = typeof(SessionEvent).Assembly.GetTypes()
            .Where(type => type.IsSubclassOf(typeof(SessionEvent)) && !type.IsAbstract && type != typeof(UnknownEvent));
        Assert.Empty(kinds.Except(OneOfEach.Select(happened => happened.GetType())));

        Assert.All(OneOfEach, happened =>
        {
            Message message = Payloads.Numbered("s", 1, DateTimeOffset.UnixEpoch, happened, "hardware");
            Assert.Equal(happened, NumberedMessage.Read(Topic.Events, JsonElement.Parse(message.Payload)).Event);
        });
    }

    [Theory]
    [InlineData("'type': 'not_invented_yet'")]
    [InlineData("'type': 'cuff'")]
    [InlineData("'type': 'cuff', 'systolic_mmhg': 'low'")]
    public void An_event_that_cannot_be_read_still_takes_its_number(string members)
    {
        NumberedMessage message = Read(members);

        Assert.Equal(7, message.Seq);
        Assert.IsType<UnknownEvent>(message.Event);
    }

    [Fact]
    public void A_later_versions_choice_does_not_cost_the_rest_of_its_event()
    {
        SessionEvent? started = Read("'type': 'session', 'state': 'started', 'patient_code': 'R1', 'access': 'port'").Event;
        SessionEvent? reading = Read("'type': 'cuff', 'systolic_mmhg': 84, 'verdict': 'doubtful'").Event;
        SessionEvent? alarm = Read("'type': 'alarm', 'alarm': 'low_pressure', 'priority': 'dire', 'state': 'escalated'").Event;

        Assert.True(started is SessionStarted { PatientCode: "R1", Access: AccessType.Unknown });
        Assert.True(reading is CuffJudged { SystolicMmHg: 84, Verdict: Verdict.Unchecked });
        Assert.True(alarm is AlarmChanged { Priority: AlarmPriority.High, State: AlarmState.Raised });
        Assert.True(Read("'type': 'action', 'action': 'oxygen'").Event is ActionNoted { Action: NurseAction.Other });
    }

    [Fact]
    public void A_later_versions_alarm_keeps_its_name()
    {
        var alarm = Assert.IsType<AlarmChanged>(Read("'type': 'alarm', 'alarm': 'air_in_line', 'state': 'raised'").Event);

        Assert.Equal(("air_in_line", AlarmPriority.High), (alarm.Name, alarm.Priority));
        Assert.Null(alarm.Alarm);
    }

    private static NumberedMessage Read(string members) => NumberedMessage.Read(
        Topic.Events, JsonElement.Parse($"{{'session': 's', 'seq': 7, 'time_s': 3, {members}}}".Replace('\'', '"')));
}
