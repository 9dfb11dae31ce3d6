using OpenTelemetry;
using OpenTelemetry.Metrics;
using OpenTelemetry.Trace;

namespace RestDemo;

static class Telemetry
{
    /// <summary>Exports traces, metrics and logs, if <c>OTEL_EXPORTER_OTLP_ENDPOINT</c> says where to.</summary>
    public static void ExportTelemetryIfAsked(this WebApplicationBuilder builder)
    {
        if (string.IsNullOrEmpty(builder.Configuration["OTEL_EXPORTER_OTLP_ENDPOINT"]))
        {
            return;
        }

        builder.Services.AddOpenTelemetry()
            .WithTracing(tracing => tracing.AddAspNetCoreInstrumentation().AddSource("Actors"))
            .WithMetrics(metrics => metrics.AddAspNetCoreInstrumentation().AddMeter("Actors", "System.Runtime"))
            .WithLogging()
            .UseOtlpExporter();
    }
}
