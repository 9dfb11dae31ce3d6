using RestDemo;

// The settings, the page and the database lie beside the program, so it runs from any directory.
var builder = WebApplication.CreateBuilder(
    new WebApplicationOptions { Args = args, ContentRootPath = AppContext.BaseDirectory });
builder.Configuration["urls"] ??= "http://localhost:5080";
builder.WebHost.ConfigureKestrel(kestrel => kestrel.Limits.MaxRequestBodySize = Limits.BodyBytes);
builder.ExportTelemetryIfAsked();

builder.Services
    .AddActors(actors => actors.Storage.MaxStateBytes = Math.Max(actors.Storage.MaxStateBytes, Limits.CatalogBytes))
    .DeployAsConfigured(builder.Configuration)
    .AddActor<Catalog>()
    .AddKeyedActor<Lot>()
    .AddWeb(web => web
        .UseStrictRequests()
        .MapError(AuctionError.NotFound, StatusCodes.Status404NotFound)
        .MapError(AuctionError.AlreadyOpen, StatusCodes.Status409Conflict)
        .MapError(AuctionError.BidTooLow, StatusCodes.Status409Conflict)
        .MapError(AuctionError.Closed, StatusCodes.Status409Conflict)
        .MapError(AuctionError.TooManyLots, StatusCodes.Status503ServiceUnavailable)
        .MapError(AuctionError.TooManyWaiting, StatusCodes.Status503ServiceUnavailable));
builder.Services.AddControllers();
builder.Services.AddHealthChecks().AddActorChecks();
builder.Services.AddEndpointsApiExplorer().AddSwaggerGen(swagger => swagger.SupportNonNullableReferenceTypes());

var app = builder.Build();
app.UseDefaultFiles().UseStaticFiles();
app.UseSwagger().UseSwaggerUI();

var lots = app.MapActor<Lot>("/lots/{key}").WithTags("Lots");
lots.MapPut("/", async (string key, OpenLot open, KeyedActors<Lot> all) =>
    TypedResults.Created($"/lots/{Uri.EscapeDataString(key)}", await all[key].RequestAsync(open)));
lots.MapGet("/", () => new GetLot());
lots.MapPost("/bids", (PlaceBid bid) => bid);
lots.MapGet("/events", () => new FollowLot());
lots.MapGet("/result", (Responder responder) => new AwaitResult(responder))
    .WithActorTimeout(Timeout.InfiniteTimeSpan) // The lot's alarm ends the wait.
    .Produces<LotState>();

app.MapWebSocketActor<LotWatcher>("/lots/{key}/live")
    .WithJsonMessages<IClientMessage>()
    .WithOptions(socket => socket.MaxMessageBytes = Math.Min(socket.MaxMessageBytes, Limits.BodyBytes));
app.MapWebSocketActor<Echo>("/echo");

app.MapControllers();
app.MapHealthChecks("/healthz");
app.Run();
