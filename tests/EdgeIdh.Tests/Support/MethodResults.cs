using EdgeIdh.Methods;
using EdgeIdh.Methods.Ring;
using EdgeIdh.Monitoring.Outputs;

namespace EdgeIdh.Tests.Support;

/// <summary>A row's published columns, gathered by method. Each is null where the method gave nothing.</summary>
internal static class MethodResults
{
    extension(FeatureRow row)
    {
        public RingFeatures? Ring => RingFeatures.From(row.Columns);

        public (double Level, double Glrt)? Nippg =>
            row.Has("nippg") ? (row.Columns["nippg"], row.Columns["glrt"]) : null;

        public (double ResistancePercent, double ErrorSd)? Feedback =>
            row.Has("pvr_percent") ? (row.Columns["pvr_percent"], row.Columns["feedback_error_sd"]) : null;

        public PressureEstimate? Estimate => row.Has("sbp_estimate_mmhg")
            ? new(row.Columns["sbp_estimate_mmhg"], row.Columns["sbp_estimate_lower_mmhg"],
                row.Columns["sbp_estimate_upper_mmhg"])
            : null;

        public double LineMmHg => row.Columns["line_mmhg"];

        public double PumpHz => row.Columns["pump_hz"];

        public double FlowMlMin => row.Columns["flow_ml_min"];

        public bool Has(string column) => !double.IsNaN(row.Columns[column]);
    }
}
