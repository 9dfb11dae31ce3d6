using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace Actors.Tests.Remoting;

public sealed class BrokenExchangeTests : ClusterTest
{
    /// <summary>A frame that says it is a message, and ends there.</summary>
    static readonly byte[] BadFrame = [1, 0, 0, 0, 1];

    [Fact]
    public async Task A_logger_that_throws_over_a_frame_in_a_call_stops_no_traffic()
    {
        var far = Spawn(on: B, from: A);
        Cluster["a"].Wire = batch => Cluster["b"].Network.ExchangeAsync("a", WithBadFrame(batch));

        Assert.Equal("b", await NodeOf(far));
        Assert.Equal("b", await NodeOf(far));
    }

    [Fact]
    public async Task A_logger_that_throws_over_a_frame_in_an_answer_stops_no_traffic()
    {
        var far = Spawn(on: B, from: A);
        var answers = new Queue<byte[]>([[1, 0, 0, 0, 0, 0, 0, 0, .. BadFrame]]);
        Cluster["a"].Wire = async batch =>
        {
            await Cluster["b"].Network.ExchangeAsync("a", batch);
            return answers.TryDequeue(out var answer) ? answer : [];
        };

        far.Send(new Jot("first"));
        await Journal.Expect("first");
        far.Send(new Jot("second"));

        await Journal.Expect("second");
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_node_is_given_up_if_its_answer_is_cut_short_or_the_transport_throws(bool throws)
    {
        var far = Spawn(on: B, from: A);
        Cluster["a"].Wire = _ => throws ? throw new IOException() : Task.FromResult<byte[]>([1, 0, 0]);

        var outcome = await far.TryRequestAsync(new Locate()).Soon();

        Assert.Equal(SystemError.NodeUnreachable, outcome.Error.Code);
        Assert.Contains(A.Logs, log => log.Message.Contains("A call to the node b"));
    }

    protected override void Configure(string node, ActorsBuilder actors) =>
        actors.Services.AddSingleton<ILoggerProvider, BrokenLogger>();

    static byte[] WithBadFrame(byte[] batch) => [.. batch[..sizeof(long)], .. BadFrame, .. batch[sizeof(long)..]];
}
