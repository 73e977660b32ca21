using System.Text.Json;
using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Measurements;

namespace EdgeIdh.Contracts.Commands;

/// <summary>A command's one JSON form, on the wire and in a recording. Unknown members are passed over.</summary>
public static class CommandJson
{
    private const string Types = "start, correct_patient, history, stop, cuff, override_cuff, acknowledge, pause_audio, limits, action, resend_state, waveform";

    /// <param name="fromRecording">Only a recording may hold a host's faults, or give a reading a time of its own.</param>
    /// <exception cref="BadInputException">It is no valid command.</exception>
    public static Command Read(JsonElement element, bool fromRecording)
    {
        var json = new JsonMembers(element);
        Command command = json.Text("type") switch
        {
            "start" => WithHistory(ReadStart(json), json),
            "correct_patient" => WithHistory(new CorrectPatientCommand(ReadPatientCode(json)), json),
            "history" => WithHistory(new HistoryCommand(ReadPatientCode(json) ?? throw JsonMembers.Missing("patient_code", "the open session's")), json),
            "stop" => new StopCommand(),
            "cuff" => ReadCuff(json, fromRecording),
            "override_cuff" => new OverrideCuffCommand(
                json.WholeNumber("reading", 1, int.MaxValue) ?? throw JsonMembers.Missing("reading", "the number that its cuff event gave"),
                json.Choice<CuffOverride>("decision") ?? throw JsonMembers.Missing("decision", Names.All<CuffOverride>())),
            "acknowledge" => new AcknowledgeCommand(json.Choice<Alarm>("alarm")),
            "pause_audio" => new PauseAudioCommand(json.Number("duration_s", 0, PauseAudioCommand.LongestS) ?? PauseAudioCommand.LongestS),
            "limits" => new LimitsCommand(
                json.Number("systolic_mmhg", LimitsCommand.LowestMmHg, LimitsCommand.HighestMmHg) ?? throw JsonMembers.Missing("systolic_mmhg", "the new low limit")),
            "action" => new ActionCommand(
                json.Choice<NurseAction>("action") ?? throw JsonMembers.Missing("action", Names.All<NurseAction>()),
                json.Text("note", longest: 1000),
                json.Number("volume_ml", 0, 5000)),
            "resend_state" => new ResendStateCommand(),
            "waveform" => new WaveformCommand(json.Number("duration_s", 0, 60) ?? 10),
            "resume" when fromRecording => new ResumeCommand((long)(json.Number("seq", 0, 1e9) ?? 0), json.Number("published_until_s") ?? 0, json.Number("exact") == 1),
            "clock" when fromRecording => new ClockCommand((long)(json.Number("origin_unix_ms", -1e13, 1e14) ?? 0), json.Number("speed", 1e-3, 1e9) ?? 1),
            "cuff_failed" when fromRecording => new CuffFailedCommand(json.Text("reason", longest: int.MaxValue) ?? ""),
            "fault" when fromRecording => new FaultCommand(
                json.Choice<Alarm>("alarm") ?? throw JsonMembers.Missing("alarm", Names.All<Alarm>()), json.Text("reason", longest: int.MaxValue)),
            null => throw JsonMembers.Missing("type", Types),
            var type => throw new BadInputException($"There is no command of type \"{type}\". Use one of: {Types}."),
        };
        return command with { Id = json.Id(), By = json.Text("by") };
    }

    public static void Write(Utf8JsonWriter writer, Command command)
    {
        Field[] fields = command switch
        {
            StartCommand c =>
            [
                new("type", "start"), new("patient_code", c.PatientCode), new("access", c.Access?.Name()),
                new("systolic_mmhg", c.SystolicMmHg), new("diastolic_mmhg", c.DiastolicMmHg),
            ],
            CorrectPatientCommand c => [new("type", "correct_patient"), new("patient_code", c.PatientCode)],
            HistoryCommand c => [new("type", "history"), new("patient_code", c.PatientCode)],
            StopCommand => [new("type", "stop")],
            CuffCommand c => [new("type", "cuff"), new("systolic_mmhg", c.SystolicMmHg), new("diastolic_mmhg", c.DiastolicMmHg), new("time_s", c.TimeS)],
            OverrideCuffCommand c => [new("type", "override_cuff"), new("reading", c.Reading), new("decision", c.Decision.Name())],
            AcknowledgeCommand c => [new("type", "acknowledge"), new("alarm", c.Alarm?.Name())],
            PauseAudioCommand c => [new("type", "pause_audio"), new("duration_s", c.DurationS)],
            LimitsCommand c => [new("type", "limits"), new("systolic_mmhg", c.SystolicMmHg)],
            ActionCommand c => [new("type", "action"), new("action", c.Action.Name()), new("note", c.Note), new("volume_ml", c.VolumeMl)],
            ResendStateCommand => [new("type", "resend_state")],
            WaveformCommand c => [new("type", "waveform"), new("duration_s", c.DurationS)],
            ResumeCommand c => [new("type", "resume"), new("seq", c.Seq), new("published_until_s", c.PublishedUntilS), new("exact", c.Exact ? 1 : 0)],
            ClockCommand c => [new("type", "clock"), new("origin_unix_ms", c.OriginUnixMs), new("speed", c.Speed)],
            CuffFailedCommand c => [new("type", "cuff_failed"), new("reason", c.Reason)],
            FaultCommand c => [new("type", "fault"), new("alarm", c.Alarm.Name()), new("reason", c.Reason)],
            _ => throw new ArgumentOutOfRangeException(nameof(command)),
        };

        // Numbers go out whole, not rounded as for display: a replay must be given the very same inputs.
        writer.WriteStartObject();
        writer.WriteFields([.. fields.Append(new("id", command.Id)).Append(new("by", command.By)).Where(field => field.IsKnown)], exact: true);
        if (command is PatientCommand { History: { } history })
            HistoryJson.Write(writer, history);
        writer.WriteEndObject();
    }

    /// <summary>A stray space must not make a new patient, nor an empty box one patient of everyone.</summary>
    private static string? ReadPatientCode(JsonMembers json) => json.Text("patient_code", PatientCommand.LongestCode)?.Trim() is { Length: > 0 } code ? code : null;

    private static PatientCommand WithHistory(PatientCommand command, JsonMembers json) => command with { History = HistoryJson.Read(json, command.PatientCode) };

    private static StartCommand ReadStart(JsonMembers json)
    {
        (double? systolicMmHg, double? diastolicMmHg) = ReadPressures(json);
        return new StartCommand(ReadPatientCode(json), json.Choice<AccessType>("access"), systolicMmHg, diastolicMmHg);
    }

    private static CuffCommand ReadCuff(JsonMembers json, bool fromRecording)
    {
        (double? systolicMmHg, double? diastolicMmHg) = ReadPressures(json);
        return new CuffCommand(systolicMmHg ?? throw JsonMembers.Missing("systolic_mmhg", "the reading"), diastolicMmHg, fromRecording ? json.Number("time_s") : null);
    }

    private static (double? SystolicMmHg, double? DiastolicMmHg) ReadPressures(JsonMembers json)
    {
        (double? systolicMmHg, double? diastolicMmHg) = (json.Number("systolic_mmhg"), json.Number("diastolic_mmhg"));
        if (systolicMmHg is null && diastolicMmHg is not null)
            throw JsonMembers.Missing("systolic_mmhg", "the reading");
        return systolicMmHg is { } value && CuffReading.Impossibility(value, diastolicMmHg) is { } why
            ? throw new BadInputException($"The reading is impossible: {why}. Check it and send it again.")
            : (systolicMmHg, diastolicMmHg);
    }
}
