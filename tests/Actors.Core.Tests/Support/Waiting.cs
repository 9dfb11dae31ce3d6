namespace Actors.Tests;

/// <summary>Every wait has a real deadline, so that a lost message fails its test instead of hanging the run.</summary>
public static class Waiting
{
    public static readonly TimeSpan Deadline = TimeSpan.FromSeconds(60);

    public static TaskCompletionSource Signal() => new(TaskCreationOptions.RunContinuationsAsynchronously);

    public static Task Soon(this Task task) => task.WaitAsync(Deadline);

    public static Task<T> Soon<T>(this Task<T> task) => task.WaitAsync(Deadline);

    public static Task Soon(this ValueTask task) => task.AsTask().Soon();

    public static Task<T> Soon<T>(this ValueTask<T> task) => task.AsTask().Soon();

    public static async Task<ActorError> FailsWith(this Task task, Enum code)
    {
        var error = (await Assert.ThrowsAsync<ActorException>(task.Soon)).Error;
        Assert.Equal(code, error.Code);
        return error;
    }

    public static Task<ActorError> FailsWith(this ValueTask task, Enum code) => task.AsTask().FailsWith(code);

    public static Task<ActorError> FailsWith<T>(this ValueTask<T> task, Enum code) => task.AsTask().FailsWith(code);
}
