using Prometheus;

namespace EdgeIdh.Gateway.Common;

/// <summary>What <c>/metrics</c> shows.</summary>
internal sealed class Meters
{
    public Meters()
    {
        MetricFactory make = Metrics.WithCustomRegistry(Registry);
        Received = make.CreateCounter("edgeidh_messages_received_total", "Messages taken from chairs.", "topic");
        Refused = make.CreateCounter("edgeidh_messages_refused_total", "Messages refused.", "reason");
        Stored = make.CreateCounter("edgeidh_messages_stored_total", "Features and events stored.");
        Repeated =
            make.CreateCounter("edgeidh_messages_repeated_total", "Features and events that the store already had.");
        Conflicting = make.CreateCounter(
            "edgeidh_messages_conflicting_total", "Features and events stored beside other content under one number.");
        Deferred = make.CreateCounter(
            "edgeidh_messages_deferred_total",
            "Features and events left for their chair to send again, as the store was down or behind.");
        Chairs = make.CreateGauge("edgeidh_chairs", "Chairs that this gateway knows.", "state");
        Alarms = make.CreateGauge("edgeidh_alarms_active", "Active alarms.", "priority");
        StoreUp = make.CreateGauge("edgeidh_store_up", "1 while the store takes writes.");
        BrokerUp = make.CreateGauge("edgeidh_broker_up", "1 while the broker is connected.");
        Commit = make.CreateHistogram(
            "edgeidh_store_commit_seconds",
            "Time to store a batch.",
            new HistogramConfiguration { Buckets = Histogram.ExponentialBuckets(0.001, 4, 7) });
        Hl7Waiting = make.CreateGauge("edgeidh_hl7_waiting", "HL7 messages that the hospital has not yet accepted.");
        Hl7Tries = make.CreateCounter("edgeidh_hl7_tries_total", "Tries at sending an HL7 message.", "outcome");

        Gauge memory = make.CreateGauge("process_resident_memory_bytes", "Resident memory.");
        Counter processor = make.CreateCounter("process_cpu_seconds_total", "Processor time used.");
        Registry.AddBeforeCollectCallback(() =>
        {
            memory.Set(Environment.WorkingSet);
            processor.IncTo(Environment.CpuUsage.TotalTime.TotalSeconds);
        });
    }

    public CollectorRegistry Registry { get; } = Metrics.NewCustomRegistry();

    public Counter Received { get; }

    public Counter Refused { get; }

    public Counter Stored { get; }

    public Counter Repeated { get; }

    public Counter Conflicting { get; }

    public Counter Deferred { get; }

    public Gauge Chairs { get; }

    public Gauge Alarms { get; }

    public Gauge StoreUp { get; }

    public Gauge BrokerUp { get; }

    public Histogram Commit { get; }

    public Gauge Hl7Waiting { get; }

    public Counter Hl7Tries { get; }
}
