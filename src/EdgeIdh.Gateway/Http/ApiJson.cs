using System.Text.Json.Serialization;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Escalations;
using EdgeIdh.Gateway.Fleet;
using EdgeIdh.Gateway.Hospital;
using EdgeIdh.Gateway.Live;
using EdgeIdh.Gateway.Machines;
using EdgeIdh.Gateway.Patients;
using EdgeIdh.Gateway.Store;
using EdgeIdh.Gateway.Study;
using EdgeIdh.Gateway.Uploads;

namespace EdgeIdh.Gateway.Http;

/// <summary>The generated JSON of every body and parameter of the API.</summary>
[JsonSourceGenerationOptions(GenerationMode = JsonSourceGenerationMode.Metadata)]
[JsonSerializable(typeof(Page<UnitView>))]
[JsonSerializable(typeof(Page<ChairView>))]
[JsonSerializable(typeof(Page<SessionView>))]
[JsonSerializable(typeof(Page<AlarmEntry>))]
[JsonSerializable(typeof(Page<AlarmRow>))]
[JsonSerializable(typeof(Page<ReceiverState>))]
[JsonSerializable(typeof(Page<ActionEntry>))]
[JsonSerializable(typeof(Page<RecentSession>))]
[JsonSerializable(typeof(Page<CodeGiven>))]
[JsonSerializable(typeof(Page<string>))]
[JsonSerializable(typeof(Page<RawJson>))]
[JsonSerializable(typeof(CommandResult))]
[JsonSerializable(typeof(Correction))]
[JsonSerializable(typeof(Erased))]
[JsonSerializable(typeof(FleetView))]
[JsonSerializable(typeof(Heartbeat))]
[JsonSerializable(typeof(Health))]
[JsonSerializable(typeof(Hl7State))]
[JsonSerializable(typeof(MachineList))]
[JsonSerializable(typeof(MachinePlace))]
[JsonSerializable(typeof(Me))]
[JsonSerializable(typeof(Problem))]
[JsonSerializable(typeof(RecordingStatus))]
[JsonSerializable(typeof(StudyPlan))]
[JsonSerializable(typeof(StudyProgress))]
[JsonSerializable(typeof(Treatment))]
[JsonSerializable(typeof(int?))]
[JsonSerializable(typeof(long?))]
[JsonSerializable(typeof(bool?))]
internal sealed partial class ApiJson : JsonSerializerContext
{
    public static ApiJson Styled { get; } = new(JsonStyle.NewOptions());
}
