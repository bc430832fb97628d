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

-- wrk calls `init` and `response` in each thread, and `done` at the end. The counters and times are global,
-- because `done` can read only a thread's globals.
function init(args)
  wrk.method = "POST"
  wrk.headers["Content-Type"] = "application/json"
  wrk.body = read(args[1])
  expected = read(args[2])
  wrong_count = 0
end

function response(status, _, body)
  ffi.C.gettimeofday(now, nil)
  last_response_time = tonumber(now.seconds) + now.microseconds / 1e6
  first_response_time = first_response_time or last_response_time
  if status ~= 200 or body ~= expected then
    wrong_count = wrong_count + 1
    first_wrong_response = first_wrong_response or (status .. " " .. (body or ""):sub(1, 200))
  end
end

-- `lost` counts socket errors and timeouts, and `spanSeconds` is the time from the first HTTP response to the
-- last. Latencies are in microseconds. `load` is the fraction of a core that wrk itself used.
function done(summary, latency)
  local errors, thread = summary.errors, threads[1]
  print(string.format(
    '\nsummary {"responses":%d,"wrong":%d,"lost":%d,"spanSeconds":%f,"p50":%d,"p99":%d,"load":%f}\n%s',
    summary.requests, thread:get("wrong_count"), errors.connect + errors.read + errors.write + errors.timeout,
    (thread:get("last_response_time") or 0) - (thread:get("first_response_time") or 0),
    latency:percentile(50), latency:percentile(99),
    1e6 * os.clock() / summary.duration, thread:get("first_wrong_response") or ""))
end
