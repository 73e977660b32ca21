using System.Text.Json;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Methods.Cuff;
using EdgeIdh.Methods.MedianHybrid;
using EdgeIdh.Monitoring;
using EdgeIdh.Monitoring.Outputs;
using EdgeIdh.Recordings;
using EdgeIdh.Reports;

namespace EdgeIdh.Research;

/// <summary>Writes an analysis's <c>summary.json</c>.</summary>
internal static class SummaryFile
{
    private const int Version = 1;

    public static void Write(
        Stream stream,
        string inputName,
        SessionFile file,
        IReadOnlyList<string> notes,
        MonitorSettings settings,
        SessionMonitor monitor,
        PressureSeries pressures)
    {
        using (var json = new Utf8JsonWriter(stream, JsonOutput.ForPeople))
        {
            json.WriteStartObject();
            json.WriteNumber("version", Version);
            json.WriteString("software", Product.Version);
            json.WriteFields([new("input", inputName), new("duration_s", monitor.TimeS)]);
            json.WriteChannels(file.Layout.Describe());
            json.WriteStartObject("methods");
            foreach (MethodStatus status in monitor.Methods)
                WriteMethod(json, status, settings, monitor, pressures);
            json.WriteEndObject();
            json.WriteObject("forecast",
            [
                new("role", settings.Forecast.RiskRole().Name()),
                new("threshold", settings.Forecast.Model?.Thresholds.Risk),
                new("trained_on", settings.Forecast.Model?.TrainedOn.Source),
            ]);
            json.WriteTexts("notes", notes);
            json.WriteEndObject();
        }

        stream.Write("\n"u8);
    }

    private static void WriteMethod(
        Utf8JsonWriter json,
        MethodStatus status,
        MonitorSettings settings,
        SessionMonitor monitor,
        PressureSeries pressures)
    {
        json.WriteStartObject(status.Method);
        json.WriteString("status", status.Ran ? "ran" : "unavailable");
        json.WriteString("reason", status.Reason);
        json.WriteString("role", settings.RoleOf(status.Method).Name());
        if (status.Method == CuffMethod.Definition.Name)
        {
            double? meanErrorMmHg = CuffVerdict.MeanErrorMmHg(monitor.CuffVerdicts);
            json.WriteFields([new("rules", settings.Cuff.Rules.Name()), new("mean_error_mmhg", meanErrorMmHg)]);
        }

        if (status.Method == MedianHybridMethod.Definition.Name)
            pressures.WriteValidation(json, monitor.CuffVerdicts);
        json.WriteEndObject();
    }
}
