-- A script for the load generator wrk, which takes two file names. The script posts the first file as the
-- request body, and counts the HTTP responses whose body differs from the second file. src/bench/wrk.ts
-- parses the summary that `done` prints.

-- Lua's own wall clock counts only whole seconds, so the time comes from the C library.
local ffi = require("ffi")
ffi.cdef("struct timeval { long seconds; int microseconds; }; int gettimeofday(struct timeval *, void *);")
local now = ffi.new("struct timeval")
local threads = {}

local function read(path)
  local file = assert(io.open(path, "rb"))
  local content = file:read("*a")
  file:close()
  return content
end

function setup(thread)
  table.insert(threads, thread)
end

-- `wrong`, `first`, `last` and `example` are global, because `done` can read only a thread's globals.
function init(args)
  wrk.method = "POST"
  wrk.headers["Content-Type"] = "application/json"
  wrk.body = read(args[1])
  expected = read(args[2])
  wrong = 0
end

function response(status, _, body)
  ffi.C.gettimeofday(now, nil)
  last = tonumber(now.seconds) + now.microseconds / 1e6
  first = first or last
  if status ~= 200 or body ~= expected then
    wrong = wrong + 1
    example = example or (status .. " " .. (body or ""):sub(1, 200))
  end
end

-- Latencies are in microseconds. `load` is the fraction of a core that wrk itself used.
function done(summary, latency)
  local errors, thread = summary.errors, threads[1]
  print(string.format(
    '\nsummary {"responses":%d,"wrong":%d,"lost":%d,"spanSeconds":%f,"p50":%d,"p99":%d,"load":%f}\n%s',
    summary.requests, thread:get("wrong"), errors.connect + errors.read + errors.write + errors.timeout,
    (thread:get("last") or 0) - (thread:get("first") or 0), latency:percentile(50), latency:percentile(99),
    1e6 * os.clock() / summary.duration, thread:get("example") or ""))
end
