using Actors.Extensibility;

namespace Actors.Testing;

/// <summary>Chooses each step of a system that has no threads.</summary>
internal sealed class Dispatcher(ActorStepper stepper, DeadLetters deadLetters, int? seed)
{
    /// <summary>Turns actors that never rest into a failure rather than a hang.</summary>
    const int MostSteps = 1_000_000;

    readonly Random? random = seed is { } given ? new(given) : null;
    readonly Expectations expectations = new(stepper, deadLetters);
    readonly ScenarioContext scenarios = new();
    readonly History history = new();

    /// <summary>Runs housekeeping until only messages are left.</summary>
    public void Settle()
    {
        for (var steps = 0; Choose(Ready(static mail => mail is null)) is { } index; CheckEndless(++steps))
        {
            Step(index);
        }
    }

    public IReadOnlyList<WaitingMessage> ListMail()
    {
        Settle();
        return stepper.ListMail();
    }

    /// <summary>Dispatches a matching message that has to be handled, if an actor can take one.</summary>
    public WaitingMessage? TryDispatch(Pattern pattern)
    {
        Settle();
        if (Choose(Ready(mail => mail is not null && pattern.Matches(mail))) is not { } index)
        {
            return null;
        }

        var dispatched = Step(index, expected: true);
        Settle();
        return dispatched;
    }

    public int Dispatch(int most)
    {
        var messages = 0;
        for (var steps = 0; messages < most && ChooseAny() is { } index; CheckEndless(++steps))
        {
            messages += Step(index) is null ? 0 : 1;
        }

        // Under a seed, what the last message has set off still has to compete with the next.
        if (random is null)
        {
            Settle();
        }

        return messages;
    }

    public void Run(Func<Task> scenario)
    {
        var running = scenarios.Start(scenario);
        for (var steps = 0; !running.IsCompleted; CheckEndless(++steps))
        {
            if (scenarios.IsReady && IsScenariosTurn())
            {
                scenarios.Resume();
            }
            else
            {
                Step(ChooseAny() ?? throw Failure(
                    "The scenario awaits something that no actor is working on. Time passes only in Advance, and " +
                    "other threads are not waited for."));
            }
        }

        running.GetAwaiter().GetResult();
    }

    /// <summary>Lets killed actors end. It never fails, as that would hide the failure of the test.</summary>
    public void WindDown()
    {
        for (var steps = 0; steps < MostSteps && stepper.ReadyCount > 0; steps++)
        {
            stepper.Step(0);
        }
    }

    public ExpectationException Failure(string problem, Exception? cause = null) =>
        new(Report.Write(problem, seed, stepper.ListMail(), history), seed, cause);

    WaitingMessage? Step(int index, bool expected = false)
    {
        var mail = stepper.Peek(index);
        if (mail is not null)
        {
            history.Add(mail);
            expectations.Begin(mail, expected);
        }

        stepper.Step(index);
        return expectations.TakeProblem() is { } problem ? throw Failure(problem) : mail;
    }

    IEnumerable<int> Ready(Func<WaitingMessage?, bool> wanted) =>
        Enumerable.Range(0, stepper.ReadyCount).Where(index => wanted(stepper.Peek(index)));

    int? Choose(IEnumerable<int> candidates) => random is null ? candidates.Cast<int?>().FirstOrDefault()
        : candidates.ToList() is [_, ..] all ? all[random.Next(all.Count)]
        : null;

    /// <summary>Under a seed any ready actor. Otherwise housekeeping first, and then the longest waiting.</summary>
    int? ChooseAny() => stepper.ReadyCount == 0
        ? null
        : random?.Next(stepper.ReadyCount) ?? Choose(Ready(static mail => mail is null)) ?? 0;

    bool IsScenariosTurn() =>
        random is null ? !Ready(static mail => mail is null).Any() : random.Next(stepper.ReadyCount + 1) == 0;

    void CheckEndless(int steps)
    {
        if (steps > MostSteps)
        {
            throw Failure("The actors are still busy after a million steps.");
        }
    }
}
