using System.Diagnostics;
using Actors.Extensibility;
using Actors.Storage;
using Actors.Testing;
using Actors.Web.Tests.Support;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using OpenTelemetry;
using OpenTelemetry.Metrics;
using OpenTelemetry.Trace;

namespace Actors.Web.Tests.Diagnostics;

/// <summary>OpenTelemetry listens to the whole process, so nothing else may run beside these tests.</summary>
[CollectionDefinition(DisableParallelization = true)]
public sealed class Listening;

/// <summary>An application under the real OpenTelemetry SDK, which exports to memory.</summary>
internal sealed class Observed : IAsyncDisposable
{
    readonly List<Metric> metrics = [];

    public TestApp App { get; private set; }

    public InMemoryActorStore Store { get; } = new();

    public Actors.Tests.Journal<Activity> Spans { get; } = new();

    public static async Task<Observed> StartAsync(
        Action<WebApplicationBuilder> configure = null, Action<WebApplication> built = null)
    {
        var observed = new Observed();
        observed.App = await TestApp.StartAsync(
            builder =>
            {
                AddShop(builder, observed.Store);

                // <sample:telemetry>
                builder.Services.AddOpenTelemetry()
                    .WithTracing(tracing => tracing.AddAspNetCoreInstrumentation().AddSource("Actors"))
                    .WithMetrics(metrics => metrics.AddMeter("Actors"));
                // </sample>

                builder.Services.AddOpenTelemetry()
                    .WithTracing(tracing => tracing.AddProcessor(new SpanRecorder(observed.Spans)))
                    .WithMetrics(metrics => metrics.AddInMemoryExporter(observed.metrics));

                // <sample:health-add>
                builder.Services.AddHealthChecks().AddActorChecks();
                // </sample>
                configure?.Invoke(builder);
            },
            app =>
            {
                var tills = app.MapActor<Till>("/tills/{key}");
                tills.MapPost("/pay", () => new Pay());
                tills.MapPost("/jam", () => new Jam("4111-1111"));
                app.MapWebSocketActor<Window>("/window");
                app.MapHealthChecks("/healthz");
                built?.Invoke(app);
            });
        return observed;
    }

    public static void AddShop(WebApplicationBuilder builder, IActorStore store) =>
        builder.Services.AddSingleton(store).AddActors().AddKeyedActor<Till>().AddActor<Books>().AddWeb().Services
            .Configure<WireContract>(contract => contract.Types.UnionWith([typeof(Pay), typeof(Book)]));

    public T Get<T>() => App.Services.GetRequiredService<T>();

    /// <summary>Collects now. A histogram's value is its count.</summary>
    public Dictionary<string, long> Read(string instrument)
    {
        metrics.Clear();
        Assert.True(Get<MeterProvider>().ForceFlush());
        Dictionary<string, long> points = [];
        foreach (var metric in metrics.Where(metric => metric.Name == instrument))
        {
            foreach (var point in metric.GetMetricPoints())
            {
                List<string> tags = [];
                foreach (var tag in point.Tags)
                {
                    tags.Add($"{tag.Key}={tag.Value}");
                }

                points[string.Join(' ', tags)] =
                    metric.MetricType == MetricType.Histogram ? point.GetHistogramCount() : point.GetSumLong();
            }
        }

        return points;
    }

    public ValueTask DisposeAsync() => App.DisposeAsync();

    sealed class SpanRecorder(Actors.Tests.Journal<Activity> spans) : BaseProcessor<Activity>
    {
        public override void OnEnd(Activity data) => spans.Add(data);
    }
}
