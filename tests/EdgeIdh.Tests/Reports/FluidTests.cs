using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Formats;
using EdgeIdh.Recordings;
using EdgeIdh.Reports;
using EdgeIdh.Reports.Clinical;
using EdgeIdh.Reports.Summaries;
using EdgeIdh.Tests.Export;
using Hl7.Fhir.Model;

namespace EdgeIdh.Tests.Reports;

public sealed class FluidTests : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly List<Output> _outputs;

    public FluidTests()
    {
        using var recording = new SessionFile(MachineRecording.Write(_folder["a.idh"]), new InputOptions());
        _outputs = Bench.Run(recording);
    }

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_summary_has_the_nurses_weights_and_the_machines_fluid_and_nothing_that_was_withdrawn()
    {
        SessionSummary summary = Summarise(_outputs.OfType<SessionEvent>());

        var expected = new FluidSummary
        {
            WeightKg = 67.8,
            TargetWeightKg = 65,
            WeightAfterKg = 65.4,
            UfGoalMl = 2800,
            UfRemovedMl = 2600,
            UfRemovedAtS = 4 * 3600,
            UfMeanRateMlH = 2600 / 4,
            LowestBloodVolumePercent = 85,
            SalineCount = 1,
            SalineMl = 200,
            StandingSystolicMmHg = 108,
            StandingDiastolicMmHg = 66,
        };
        Assert.Equal(expected, summary.Fluid);
        Assert.Equal([Symptom.Dizziness, Symptom.Cramp], summary.Symptoms.Select(each => each.Symptom));
    }

    [Theory]
    [InlineData(3640, true)]
    [InlineData(3639, false)]
    public void A_rate_is_high_from_13_mL_an_hour_for_each_kg_after(double removedMl, bool isHigh)
    {
        var stated =
            new TreatmentStated(0, WeightKg: 74, TargetWeightKg: 71, WeightAfterKg: 70, UfRemovedMl: removedMl);

        Assert.Equal(isHigh, Summarise([stated, new SessionEnded(4 * 3600)]).Fluid.IsRateHigh);
    }

    [Fact]
    public void A_bundle_has_weights_fluid_symptoms_saline_and_pulses_and_meets_the_profiles()
    {
        Bundle bundle = Export.Fhir.Parse(BundleOf(_outputs));
        string Values(string code) => string.Join(", ", bundle.Observations(code).Select(Describe));

        Assert.Empty(Export.Fhir.Errors(bundle));
        Assert.Equal("08:00 67.8 kg", Values("8347-7"));
        Assert.Equal("12:00 65.4 kg", Values("8344-4"));
        Assert.Equal("08:00 65 kg", Values("target_weight_kg"));
        Assert.Equal("12:00 2600 mL", Values("99741-1"));
        Assert.Equal("12:00 9.94 mL/kg/h", Values("uf_mean_rate_ml_kg_h"));
        Assert.Equal("12:00 108 mm[Hg]", Values("8460-8"));
        Assert.Equal("10:01 2000 mL EnteredInError, 10:01 200 mL", Values("saline"));
        Assert.Equal("09:58 404640003, 09:59 271594007 EnteredInError, 11:20 55300003", Values("75325-1"));
        Assert.StartsWith("08:00 71 /min, 08:30 74 /min", Values("8867-4"));
    }

    [Fact]
    public void An_open_sessions_total_is_preliminary_and_a_cleared_weight_is_in_error()
    {
        Output[] firstHour = [.. _outputs.TakeWhile(output => output.TimeS <= 3605), new TreatmentStated(3605)];

        Bundle bundle = Export.Fhir.Parse(BundleOf(firstHour));

        Assert.Equal("09:00 1000 mL Preliminary", Describe(bundle.Observations("99741-1").Single()));
        Assert.Equal("08:00 67.8 kg EnteredInError", Describe(bundle.Observations("8347-7").Single()));
    }

    [Fact]
    public void A_deidentified_bundle_has_no_nurses_note()
    {
        Assert.Contains(MachineRecording.Note, BundleOf(_outputs));
        Assert.DoesNotContain(MachineRecording.Note, BundleOf(_outputs, deidentify: true));
    }

    private static SessionSummary Summarise(IEnumerable<SessionEvent> events)
    {
        var report = new SessionReport();
        foreach (SessionEvent happened in events)
            report.Add(happened);
        return report.Write(Stream.Null, new ReportHeading("a", "hardware", 4 * 3600));
    }

    private static string BundleOf(IEnumerable<Output> outputs, bool deidentify = false)
    {
        var record = new ClinicalRecord("a");
        foreach (Output output in outputs)
        {
            if (output is SessionEvent happened)
                record.Add(happened);
            else
                record.AddFeatures(output.Fields());
        }

        if (deidentify)
            record.Deidentify();
        using var json = new MemoryStream();
        FhirBundle.Write(json, record, NursedRecording.Started);
        return System.Text.Encoding.UTF8.GetString(json.ToArray());
    }

    private static string Describe(Observation observation)
    {
        string? value = observation.Value is Quantity quantity
            ? $"{quantity.Value} {quantity.Code}"
            : ((CodeableConcept)observation.Value!).Coding[0].Code;
        string status = observation.Status == ObservationStatus.Final ? "" : $" {observation.Status}";
        return $"{((FhirDateTime)observation.Effective!).Value![11..16]} {value}{status}";
    }
}
