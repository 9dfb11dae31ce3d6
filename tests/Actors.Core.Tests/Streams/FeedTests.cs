namespace Actors.Tests;

public sealed class FeedTests : Rig
{
    readonly ActorRef<Puppet> owner;
    Feed<int> feed = new();

    public FeedTests() => owner = Spawn();

    Reader<int> Watch() => Read(owner.StreamAsync(new Items(feed)));

    void Push(params IEnumerable<int> items)
    {
        Do(owner, _ => items.ToList().ForEach(feed.Push));
        Test.DispatchAll();
    }

    [Fact]
    public void Consumers_come_and_go_and_each_gets_what_is_pushed_meanwhile()
    {
        Push(1);
        var early = Watch().Take();
        Push(2);
        var late = Watch().Take();
        Push(3);
        Assert.Equal(2, feed.ConsumerCount);
        early.Cancel();
        Push(4);

        Assert.Equal([2, 3], early.Items);
        Assert.Equal([3, 4], late.Items);
        Assert.Equal(1, feed.ConsumerCount);
    }

    [Fact]
    public void StartWith_leaves_no_gap_before_the_next_message()
    {
        var reader = Read(owner.StreamAsync(new Items(_ =>
        {
            owner.Send(new Act(_ => Task.FromResult(Pushed(2))));
            return feed.StartWith(1);
        }))).Take();

        Assert.Equal([1, 2], reader.Items);
    }

    [Theory]
    [InlineData(null)]
    [InlineData(TestError.Refused)]
    public void Completing_ends_present_consumers_after_their_items_and_later_ones_at_once(TestError? code)
    {
        var present = Watch().Take();

        feed.Push(1);
        feed.Complete(code is null ? null : new ActorError(code));
        feed.Push(2);
        var later = Watch().Take();

        Assert.Equal([1], present.Items);
        Assert.Empty(later.Items);
        Assert.All([present, later], reader =>
            Assert.Equal((true, (Enum)code), (reader.HasEnded, (reader.Error as ActorException)?.Error.Code)));
    }

    [Theory]
    [InlineData(StreamOverflow.Fail, new[] { 0, 1, 2 })]
    [InlineData(StreamOverflow.DropOldest, new[] { 0, 3, 4 })]
    [InlineData(StreamOverflow.DropNewest, new[] { 0, 1, 2 })]
    public void A_slow_consumer_overflows_alone(StreamOverflow overflow, int[] expected)
    {
        feed = new(2, overflow);
        var (slow, fast) = (Read(feed).Take(1), Read(feed).Take());

        Range(5).ToList().ForEach(item => Push(item));

        Assert.Equal(Range(5), fast.Items);
        Assert.Equal(expected, slow.Take().Items);
        Assert.Equal(overflow == StreamOverflow.Fail, slow.HasEnded && slow.Code is SystemError.StreamOverflow);
    }

    [Fact]
    public void A_consumer_keeps_up_with_an_owner_whose_mailbox_is_never_empty()
    {
        var (reader, next) = (Watch().Take(), 0);
        Act push = null;
        push = new(self =>
        {
            if (next < 5000 && Pushed(next++))
            {
                owner.Send(push);
            }

            return Task.CompletedTask;
        });

        Range(64).ToList().ForEach(_ => owner.Send(push));
        Test.DispatchAll();

        Assert.Null(reader.Error);
        Assert.Equal(Range(5000), reader.Items);
    }

    [Fact]
    public void The_owners_end_aborts_its_consumers()
    {
        var reader = Watch().Take();

        owner.Stop();
        Test.DispatchAll();

        Assert.Equal(SystemError.StreamAborted, reader.Code);
        Assert.Equal(0, feed.ConsumerCount);
    }

    bool Pushed(int item)
    {
        feed.Push(item);
        return true;
    }
}
