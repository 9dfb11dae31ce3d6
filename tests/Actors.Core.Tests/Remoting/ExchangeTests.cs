namespace Actors.Tests.Remoting;

public sealed class ExchangeTests : ClusterTest
{
    [Fact]
    public async Task A_batch_that_overtakes_one_in_an_answer_waits_for_it()
    {
        var (release, overtaking) = await OvertakeAsync();

        release.SetResult();

        await Journal.Expect("first", "second");
        await overtaking.Soon();
    }

    [Fact]
    public async Task A_batch_that_waits_for_another_is_let_go_when_its_node_is_lost()
    {
        var (release, overtaking) = await OvertakeAsync();

        Cluster.Lose("b");

        Assert.Empty(await overtaking.Soon());
        release.SetResult();
        Assert.Equal("a", await NodeOf(Key(A)));
        Assert.Empty(Journal.Rest());
    }

    [Fact]
    public async Task Both_directions_keep_their_order_while_calls_and_answers_overtake_each_other()
    {
        await Task.WhenAll(Task.Run(() => CountAsync(A, B)), Task.Run(() => CountAsync(B, A))).Soon();

        static async Task CountAsync(TestHost from, TestHost to)
        {
            List<int> heard = [];
            var far = Carry(
                to.System.Spawn(_ => new Behavior().On((int item) => heard.Add(item)).Answer((Say say) => say.Text)),
                to,
                from);
            for (var number = 0; number < 5000; number++)
            {
                far.Send(number);
                await (number % 10 == 9 ? far.RequestAsync(new Say("")) : default);
            }

            Assert.Equal(Enumerable.Range(0, 5000), heard);
        }
    }

    /// <summary>Brings b's second batch to a in a call, while its first is held up in an answer.</summary>
    async Task<(TaskCompletionSource Release, Task<byte[]> Overtaking)> OvertakeAsync()
    {
        var near = Spawn(on: A, from: B);
        var batches = new Journal<byte[]>();
        Cluster["b"].Wire = batch =>
        {
            batches.Add(batch);
            return Task.FromResult<byte[]>([]);
        };
        near.Send(new Jot("first"));
        var first = await batches.Next();
        near.Send(new Jot("second"));
        var second = await batches.Next();

        var overtaking = Cluster["a"].Network.ExchangeAsync("b", second);
        Assert.False(overtaking.IsCompleted);
        var release = Waiting.Signal();
        Cluster["a"].Wire = async _ =>
        {
            await release.Task;
            return first;
        };
        Spawn(on: B, from: A).Send(new Jot("never delivered"));
        return (release, overtaking);
    }
}
