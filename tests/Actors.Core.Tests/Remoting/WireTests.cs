using Actors.Extensibility;
using Microsoft.Extensions.DependencyInjection;

namespace Actors.Tests.Remoting;

public sealed class WireTests : ClusterTest
{
    static readonly string Huge = new('x', MemoryNode.MessageLimit);

    Type[] typesOfA = [typeof(OnlyOnA), typeof(NewBid), typeof(TextPrice), typeof(Unwritable)];

    enum Secret
    {
        Hidden,
    }

    [Theory]
    [InlineData("unregistered", SystemError.UnknownMessage)]
    [InlineData("unknown there", SystemError.UnknownMessage)]
    [InlineData("unwritable", SystemError.UnreadableMessage)]
    [InlineData("unreadable", SystemError.UnreadableMessage)]
    [InlineData("oversized", SystemError.MessageTooLarge)]
    public async Task A_message_that_cannot_cross_fails_alone(string flaw, SystemError code)
    {
        object bad = flaw switch
        {
            "unregistered" => new Note(""),
            "unknown there" => new OnlyOnA(),
            "unwritable" => new Unwritable(typeof(int)),
            "unreadable" => new TextPrice("dear"),
            _ => new Jot(Huge),
        };
        var far = Spawn(on: B, from: A);
        Cluster["b"].Stall();

        far.Send(new Jot("before"));
        far.Send(bad);
        Task[] failing = [far.Tell(bad), far.SendAsync(bad).AsTask()];
        far.Send(new Jot("after"));
        Cluster["b"].Resume();

        await Task.WhenAll(failing.Select(task => task.FailsWith(code)));
        await Journal.Expect("before", "after");
        Assert.Equal(code, Assert.Single(Hosts.SelectMany(host => host.DeadLetters.Rest())).Reason.Code);
    }

    [Fact]
    public Task An_oversized_reply_fails_its_request() =>
        Ask(Key(A), null, (_, _, promise) => promise.Deliver(Huge)).FailsWith(SystemError.MessageTooLarge);

    [Fact]
    public async Task An_error_code_that_is_not_registered_is_named()
    {
        var asking = Ask(Key(A), null, (_, _, promise) => promise.Fail(Secret.Hidden));

        Assert.Contains("Secret.Hidden", (await asking.FailsWith(SystemError.UnknownMessage)).Message);
    }

    [Fact]
    public async Task A_type_is_known_by_its_wire_name_and_added_fields_are_skipped()
    {
        var older = B.System.Spawn(_ => new Behavior().Answer((OldBid bid) => bid.Amount));

        Assert.Equal(7, await Carry(older, B, A).RequestAsync(new NewBid(7, "EUR")).Soon());
    }

    [Fact]
    public void Two_types_with_one_wire_name_fail_at_start_up()
    {
        typesOfA = [typeof(OldBid), typeof(NewBid)];

        Assert.Contains("same name on the wire", Assert.Throws<InvalidOperationException>(() => A).Message);
    }

    [Fact]
    public async Task A_frame_that_is_cut_short_or_of_a_later_kind_does_not_stop_its_batch()
    {
        var host = B;

        await Cluster["b"].Network.ExchangeAsync(
            "c", [1, 0, 0, 0, 0, 0, 0, 0, 2, 0, 0, 0, 1, 1, 1, 0, 0, 0, 200, 2, 0, 0, 0, 1, 1, 9, 0]).Soon();

        Assert.Equal(3, host.Logs.Count(log => log.Message.Contains("A frame from the node c")));
        Assert.Equal("b", await NodeOf(Key(A)));
    }

    protected override void Configure(string node, ActorsBuilder actors) => actors.Services.Configure<WireContract>(
        contract => contract.Types.UnionWith(node == "a" ? typesOfA : [typeof(OldBid), typeof(NumberPrice)]));

    sealed record OnlyOnA;

    sealed record Unwritable(Type Type);

    [WireName("bid")]
    sealed record OldBid(int Amount) : IHasReply<int>;

    [WireName("bid")]
    sealed record NewBid(int Amount, string Currency) : IHasReply<int>;

    [WireName("price")]
    sealed record TextPrice(string Price);

    [WireName("price")]
    sealed record NumberPrice(int Price);
}
