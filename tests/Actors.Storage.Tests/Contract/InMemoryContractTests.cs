using Actors.Testing;
using Microsoft.Extensions.DependencyInjection;

namespace Actors.Storage.Tests;

// <sample:own-store>
public sealed class InMemoryContractTests : StoreContract
{
    protected override void AddStore(ActorsBuilder actors) =>
        actors.Services.AddSingleton<IActorStore, InMemoryActorStore>();
}
// </sample>
