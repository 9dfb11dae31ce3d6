using Microsoft.AspNetCore.SignalR;

namespace Benchmarks;

internal static class SignalRApp
{
    public static WebApplication Build(WebApplicationBuilder builder)
    {
        builder.Services.AddSignalR();
        var app = builder.Build();
        app.MapHub<EchoHub>("/socket");
        app.MapPost("/publish", async (int count, IHubContext<EchoHub> hub) =>
        {
            for (var i = 0; i < count; i++)
            {
                await hub.Clients.All.SendAsync("m", SocketClient.Payload);
            }
        });
        return app;
    }

    sealed class EchoHub : Hub
    {
        public Task Echo(string text) => Clients.Caller.SendAsync("m", text);
    }
}
