#!/usr/bin/env bash
# Runs the demo as three nodes on loopback, with a Redis and a PostgreSQL of their own, until Ctrl-C or SIGTERM.
# Arguments go to every node. The data lies in a temporary folder, which is removed at the end.
set -euo pipefail
cd "$(dirname "$0")"

http_ports=(5081 5082 5083)
node_ports=(11181 11182 11183)
redis_port=6381
postgres_port=5481

fail() {
  echo "cluster.sh: $*" >&2
  exit 1
}

listens() { (exec 3<>"/dev/tcp/127.0.0.1/$1") 2>/dev/null; }

# await NAME PID PORT: returns once the process listens, and shows its log if it ends instead.
await() {
  until listens "$3"; do
    kill -0 "$2" 2>/dev/null || fail "$1 did not start:"$'\n'"$(tail -n 30 "$folder/$1.log")"
    sleep 0.2
  done
}

# Debian keeps PostgreSQL's programs off the PATH.
for programs in /usr/lib/postgresql/*/bin; do PATH=$programs:$PATH; done
command -v dotnet >/dev/null || fail "dotnet is missing. Install the .NET 10 SDK."
command -v redis-server >/dev/null || fail "redis-server is missing. On Debian: apt-get install redis-server"
command -v initdb >/dev/null || fail "PostgreSQL's initdb is missing. On Debian: apt-get install postgresql"
for port in "${http_ports[@]}" "${node_ports[@]}" $redis_port $postgres_port; do
  if listens "$port"; then fail "port $port is in use."; fi
done

folder=$(mktemp -d -t auction-cluster-XXXXXX)
nodes=()
redis=

# PostgreSQL refuses to run as root.
as_postgres() (
  cd "$folder"
  if [ "$(id -u)" = 0 ]; then PATH=$PATH:/usr/sbin runuser -u postgres -- "$@"; else "$@"; fi
)

# The nodes go first, since they need both servers to leave. One that is frozen or slow is killed.
stop() {
  trap '' INT TERM HUP
  set +e
  for pid in "${nodes[@]}"; do kill -TERM "$pid" && kill -CONT "$pid"; done
  local deadline=$((SECONDS + 10))
  for pid in "${nodes[@]}"; do
    while kill -0 "$pid"; do
      if ((SECONDS < deadline)); then sleep 0.1; else kill -KILL "$pid" && wait "$pid"; fi
    done
  done
  [ -z "$redis" ] || kill -TERM "$redis"
  as_postgres pg_ctl stop -s -D postgres -m fast
  wait
  rm -rf "$folder"
} 2>/dev/null
trap stop EXIT
trap 'exit 0' INT TERM HUP

echo "Building the demo..."
dotnet build --nologo --verbosity quiet >"$folder/build.log" ||
  fail "the build failed:"$'\n'"$(cat "$folder/build.log")"

mkdir "$folder/postgres" "$folder/redis"
if [ "$(id -u)" = 0 ]; then
  chmod 711 "$folder"
  chown postgres "$folder/postgres"
fi
as_postgres initdb -D postgres -U postgres -A trust -E UTF8 --no-locale --no-sync >/dev/null
as_postgres pg_ctl start -s -w -D postgres -l postgres/log \
  -o "-p $postgres_port -c listen_addresses=127.0.0.1 -c unix_socket_directories= -c max_connections=400" ||
  fail "PostgreSQL did not start:"$'\n'"$(cat "$folder/postgres/log")"

# Job control gives each its own process group, so Ctrl-C reaches only this script, which stops them in order.
set -m
redis-server --bind 127.0.0.1 --port $redis_port --dir "$folder/redis" --appendonly yes --appendfsync always \
  </dev/null >"$folder/redis.log" 2>&1 &
redis=$!
set +m
await redis $redis $redis_port

for i in "${!http_ports[@]}"; do
  set -m
  dotnet bin/Debug/net10.0/RestDemo.dll --urls "http://127.0.0.1:${http_ports[i]}" \
    --Actors:Cluster:Port "${node_ports[i]}" --Actors:Cluster:Redis "127.0.0.1:$redis_port" \
    --ConnectionStrings:Actors "Host=127.0.0.1;Port=$postgres_port;Username=postgres" "$@" \
    </dev/null >"$folder/node-${http_ports[i]}.log" 2>&1 &
  nodes+=($!)
  set +m
done
for i in "${!http_ports[@]}"; do await "node-${http_ports[i]}" "${nodes[i]}" "${http_ports[i]}"; done
for i in "${!http_ports[@]}"; do echo "node ${http_ports[i]} pid ${nodes[i]}"; done
echo "The logs are in $folder. Ctrl-C stops everything."

# It outlives any node, but without Redis there is no cluster.
wait $redis || true
fail "Redis has ended."
