using Actors.Storage;

namespace Actors;

/// <summary>Keeps one write to the store under way. The actors that change meanwhile all share the next.</summary>
internal sealed class StateWriter(ActorSystem system, ActorStorage storage)
{
    const int MostWrites = 1024;
    const int MostBytes = 16 * 1024 * 1024;

    readonly Strand strand = new(system);
    readonly Queue<OutputGate> waiting = new();
    bool running;

    public void Add(OutputGate gate) => strand.Run((Writer: this, Gate: gate), static added =>
    {
        added.Writer.waiting.Enqueue(added.Gate);
        _ = added.Writer.running ? null : added.Writer.RunAsync();
    });

    async Task RunAsync()
    {
        running = true;
        do
        {
            // Those who are already on their way get to join in.
            await Task.Yield();
            await WriteAsync();
        }
        while (waiting.Count > 0);
        running = false;
    }

    async Task WriteAsync()
    {
        List<OutputGate> gates = [];
        List<StateWrite> writes = [];
        for (var bytes = 0L; writes.Count < MostWrites && bytes < MostBytes && waiting.TryDequeue(out var gate);)
        {
            gates.Add(gate);
            writes.Add(gate.BeginWrite());
            bytes += writes[^1].State?.Json.Length ?? 0;
        }

        var outcome = await storage.WriteAsync(writes);
        for (var i = 0; i < gates.Count; i++)
        {
            if (!outcome.IsSuccess || !outcome.Value[i])
            {
                gates[i].Fail(outcome.Error ?? StorageErrors.Conflict);
                continue;
            }

            storage.Alarms.Expect(writes[i].State?.WakeAt);
            if (gates[i].EndWrite(writes[i]))
            {
                waiting.Enqueue(gates[i]);
            }
        }
    }
}
