using System.Text.Json;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Methods.Cuff;
using EdgeIdh.Methods.MedianHybrid;
using EdgeIdh.Monitoring;
using EdgeIdh.Monitoring.Outputs;
using EdgeIdh.Recordings;

namespace EdgeIdh.Research;

/// <summary>Writes an analysis's <c>summary.json</c>.</summary>
internal static class Summary
{
    private const int Version = 1;

    public static void Write(Stream stream, string inputName, SessionFile file, MonitorSettings settings, SessionMonitor monitor, PressureSeries pressures)
    {
        using (var json = new Utf8JsonWriter(stream, JsonOutput.ForPeople))
        {
            json.WriteStartObject();
            json.WriteFields([new("version", Version), new("software", Product.Version), new("input", inputName), new("duration_s", monitor.TimeS)]);
            json.WriteChannels(file.Layout.Describe());
            json.WriteStartObject("methods");
            foreach (MethodStatus status in monitor.Methods)
            {
                json.WriteStartObject(status.Method);
                json.WriteFields([new("status", status.Ran ? "ran" : "unavailable"), new("reason", status.Reason), new("role", settings.RoleOf(status.Method).Name())]);
                if (status.Method == CuffMethod.Definition.Name)
                    json.WriteFields([new("rules", settings.Cuff.Rules.Name()), new("mean_error_mmhg", CuffVerdict.MeanErrorMmHg(monitor.CuffVerdicts))]);
                if (status.Method == MedianHybridMethod.Definition.Name)
                    pressures.WriteValidation(json, pressures.Pairs(monitor.CuffVerdicts));
                json.WriteEndObject();
            }

            json.WriteEndObject();
            json.WriteStartObject("forecast");
            json.WriteFields(
                [new("role", settings.Forecast.RiskRole().Name()), new("threshold", settings.Forecast.Model?.Thresholds.Risk), new("trained_on", settings.Forecast.Model?.TrainedOn.Source)]);
            json.WriteEndObject();
            json.WriteTexts("notes", file.Notes);
            json.WriteEndObject();
        }

        stream.Write("\n"u8);
    }
}
