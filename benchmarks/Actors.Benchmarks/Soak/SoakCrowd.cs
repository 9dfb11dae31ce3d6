using System.Net.WebSockets;
using System.Text;

namespace Benchmarks;

/// <summary>
/// Parties of bidders. Each opens a lot, comes and goes there until the lot is about to close, and opens the next.
/// </summary>
internal sealed class SoakCrowd(string address) : IDisposable
{
    const int Parties = 20;
    const int PartySize = 10;
    const int VisitsToALot = 10;
    static readonly TimeSpan Stay = TimeSpan.FromSeconds(1);

    readonly HttpClient http = new() { BaseAddress = new($"http://{address}") };
    int sockets;
    int lastBid;

    public int Sockets => Volatile.Read(ref sockets);

    /// <summary>Ends early only with a wrong answer.</summary>
    public Task RunAsync(CancellationToken over) => Parallel.ForAsync(
        0, Parties, new ParallelOptions { MaxDegreeOfParallelism = Parties }, async (_, failed) =>
        {
            while (!over.IsCancellationRequested && !failed.IsCancellationRequested)
            {
                await AttendAsync($"lots/{Guid.NewGuid()}");
            }
        });

    public void Dispose() => http.Dispose();

    static async Task ExpectAsync(ClientWebSocket socket, string text)
    {
        var buffer = new byte[1024];
        using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(30));
        while (await socket.ReceiveAsync(buffer, patience.Token) is var part
            && !Encoding.UTF8.GetString(buffer, 0, part.Count).Contains(text, StringComparison.Ordinal))
        {
            Measure.Check(part.MessageType != WebSocketMessageType.Close, $"a socket closed before it said {text}");
        }
    }

    async Task AttendAsync(string lot)
    {
        var terms = new { title = "Vase", startingPrice = 0, durationSeconds = 40 };
        using var opened = await http.PutAsJsonAsync(lot, terms);
        opened.EnsureSuccessStatusCode();
        using var events = await http.GetAsync($"{lot}/events", HttpCompletionOption.ResponseHeadersRead);
        events.EnsureSuccessStatusCode();
        for (var visit = 0; visit < VisitsToALot; visit++)
        {
            await VisitAsync(lot, abruptly: visit % 2 == 0);
        }
    }

    async Task VisitAsync(string lot, bool abruptly)
    {
        var party = await Task.WhenAll(Enumerable.Range(0, PartySize).Select(_ => ConnectAsync(lot)));
        var amount = Interlocked.Increment(ref lastBid);
        var bid = Encoding.UTF8.GetBytes($$"""{"type":"bid","bidder":"Ada","amount":{{amount}}}""");
        await party[0].SendAsync(bid, WebSocketMessageType.Text, endOfMessage: true, default);
        await Task.WhenAll(party.Select(socket => ExpectAsync(socket, $"\"price\":{amount},")));
        await Task.Delay(Stay);
        foreach (var socket in party)
        {
            await (abruptly ? Task.CompletedTask : socket.CloseAsync(WebSocketCloseStatus.NormalClosure, "", default));
            socket.Dispose();
        }
    }

    async Task<ClientWebSocket> ConnectAsync(string lot)
    {
        var socket = new ClientWebSocket();
        await socket.ConnectAsync(new($"ws://{address}/{lot}/live"), default);
        await ExpectAsync(socket, "\"lot\"");
        Interlocked.Increment(ref sockets);
        return socket;
    }
}
