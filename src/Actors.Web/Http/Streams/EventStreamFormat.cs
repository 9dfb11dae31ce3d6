using System.Buffers;
using System.Net.ServerSentEvents;
using System.Text;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Mvc;

namespace Actors.Web;

/// <summary>Server-sent events. As in the framework's own result, a string is sent as text, not JSON.</summary>
internal sealed class EventStreamFormat() : StreamFormat("text/event-stream")
{
    public override ReadOnlySpan<byte> KeepAlive => ": keep-alive\n\n"u8;

    // An EventSource reconnects whenever a response ends, and only a 204 stops it. An id with no data raises no event,
    // but comes back with that request.
    public override ReadOnlySpan<byte> End => "id: end\n\n"u8;

    public override bool HasSeenEnd(HttpRequest request) => request.Headers["Last-Event-ID"] == "end";

    public override Task WriteItemsAsync(IAsyncEnumerable<object?> items, ItemJson json, MemoryStream output) =>
        SseFormatter.WriteAsync(
            items.Select(static item => new SseItem<object?>(item)),
            output,
            json.ItemType == typeof(string)
                ? static (item, data) => Encoding.UTF8.GetBytes((string?)item.Data, data)
                : (item, data) => data.Write(json.LineOf(item.Data)));

    // Not "error", which is the name of an EventSource's own event for a lost connection.
    public override void WriteProblem(ProblemDetails problem, ItemJson json, MemoryStream output) =>
        output.Write([.. "event: problem\ndata: "u8, .. json.LineOfProblem(problem), .. "\n\n"u8]);
}
