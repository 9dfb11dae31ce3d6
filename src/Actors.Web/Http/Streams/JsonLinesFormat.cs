using Microsoft.AspNetCore.Mvc;

namespace Actors.Web;

/// <summary>Newline-delimited JSON: one value on each line.</summary>
internal sealed class JsonLinesFormat() : StreamFormat("application/x-ndjson")
{
    // Every JSON parser skips a space before a value, while many readers fail on an empty line.
    public override ReadOnlySpan<byte> KeepAlive => " "u8;

    public override async Task WriteItemsAsync(IAsyncEnumerable<object?> items, ItemJson json, MemoryStream output)
    {
        await foreach (var item in items)
        {
            output.Write(json.LineOf(item));
            output.WriteByte((byte)'\n');
        }
    }

    // No C# member has this name, so no item has it by accident.
    public override void WriteProblem(ProblemDetails problem, ItemJson json, MemoryStream output) =>
        output.Write([.. "{\"$problem\":"u8, .. json.LineOfProblem(problem), .. "}\n"u8]);
}
