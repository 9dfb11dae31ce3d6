namespace Actors;

/// <summary>
/// A request that is answered with many items: sent with <c>StreamAsync</c>, handled with <c>Stream</c>.
/// </summary>
/// <typeparam name="TActor">The actor that handles it, or an interface that several actors implement.</typeparam>
/// <typeparam name="TItem">The type of the items.</typeparam>
public interface IStreamRequest<in TActor, TItem> : IHasItems<TItem>;

/// <summary>
/// Carries a stream request's item type alone, so that the compiler can check <c>Stream</c>.
/// Messages implement <see cref="IStreamRequest{TActor, TItem}"/>.
/// </summary>
/// <typeparam name="TItem">The type of the items.</typeparam>
public interface IHasItems<TItem>;
