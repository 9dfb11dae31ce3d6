namespace Actors;

/// <summary>A request that is done once handled: sent with <c>RequestAsync</c>, handled with <c>On</c>.</summary>
/// <typeparam name="TActor">The actor that handles it, or an interface that several actors implement.</typeparam>
public interface IRequest<in TActor>;

/// <summary>A request with a reply: sent with <c>RequestAsync</c>, handled with <c>Answer</c>.</summary>
/// <typeparam name="TActor">The actor that handles it, or an interface that several actors implement.</typeparam>
/// <typeparam name="TReply">The type of the reply.</typeparam>
public interface IRequest<in TActor, TReply> : IHasReply<TReply>;

/// <summary>
/// Carries a request's reply type alone, so that the compiler can check <c>Answer</c>.
/// Messages implement <see cref="IRequest{TActor, TReply}"/>.
/// </summary>
/// <typeparam name="TReply">The type of the reply.</typeparam>
public interface IHasReply<TReply>;
