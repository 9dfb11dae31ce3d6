using System.Globalization;
using Benchmarks;

CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;
Workload[] all =
[
    .. RuntimeWorkloads.All, .. HttpWorkloads.All, .. SocketWorkloads.All, .. StressWorkloads.All,
    .. StreamWorkloads.All, .. StorageWorkloads.All, .. ClusterWorkloads.All,
];

switch (args)
{
    case ["--measure", var workload, var contender]:
        Turns.Finish(await all.Single(w => w.Name == workload).MeasureAsync(contender));
        return 0;
    case ["--serve", var contender]:
        await WebServer.RunAsync(contender);
        return 0;
    case ["--join", var contender, var primary]:
        await ClusterWorkloads.JoinAsync(contender, int.Parse(primary, CultureInfo.InvariantCulture));
        return 0;
    case ["--soak", var demo]:
        return await Soak.RunAsync(demo);
    default:
        return await Runner.RunAsync(all, args);
}
