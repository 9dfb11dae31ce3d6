-- Makes wrk post to each of so many keys in turn.
local requests, last = {}, 0

function init(args)
  for key = 1, tonumber(args[1]) do
    requests[key] = wrk.format("POST", "/counters/" .. key .. "/add", { ["Content-Length"] = "0" })
  end
end

function request()
  last = last % #requests + 1
  return requests[last]
end
