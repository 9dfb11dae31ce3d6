using System.Collections.Concurrent;
using System.Net;
using System.Net.Http.Json;
using System.Text;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;

namespace RestDemo.Tests;

public sealed class TelemetryTests
{
    [Fact]
    public async Task The_demo_exports_to_the_collector_that_the_standard_variables_name()
    {
        ConcurrentDictionary<string, string> received = [];
        await using var collector = await StartCollectorAsync(received);
        await using var demo = await DemoProcess.StartAsync(
            $"--OTEL_EXPORTER_OTLP_ENDPOINT={collector.Urls.Single()}", "--OTEL_EXPORTER_OTLP_PROTOCOL=http/protobuf");

        await (await demo.Client.PutAsJsonAsync("lots/vase", new OpenLot("Vase", 100, 600)))
            .LotAsync(HttpStatusCode.Created);
        Assert.Equal(0, await demo.StopAsync()); // Which flushes the exporters.

        Assert.Contains("Lot OpenLot", received["traces"]);
        Assert.Contains("actors.store.writes", received["metrics"]);
        Assert.Contains("Application started", received["logs"]);
    }

    /// <summary>Protocol buffers hold their strings as they are, so a search needs no parser.</summary>
    static async Task<WebApplication> StartCollectorAsync(ConcurrentDictionary<string, string> received)
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().UseUrls("http://127.0.0.1:0");
        builder.Services.AddRoutingCore();
        var collector = builder.Build();
        collector.MapPost("/v1/{signal}", async (string signal, HttpRequest request) =>
        {
            using var reader = new StreamReader(request.Body, Encoding.Latin1);
            var body = await reader.ReadToEndAsync();
            received.AddOrUpdate(signal, body, (_, earlier) => earlier + body);
        });
        await collector.StartAsync();
        return collector;
    }
}
