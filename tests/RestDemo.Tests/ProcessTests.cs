namespace RestDemo.Tests;

public sealed class ProcessTests
{
    [Fact]
    public async Task The_demo_serves_until_it_is_asked_to_stop()
    {
        await using var demo = await DemoProcess.StartAsync();

        Assert.Equal("[]", await demo.Client.GetStringAsync("/catalog"));
        Assert.Equal(0, await demo.StopAsync());
    }
}
