// Tests handlers: plain Python modules that define an evaluation function, which shimmy imports and calls.
// CODE_RUNNING_HANDLER evaluates the student's response as a Python expression, so `mark(code)` runs that
// code in the function. The code can use `show(value)`, which builds a result with a `value` field,
// `throw(error)`, which raises the error, and `state`, a list that lasts between calls.
import { describe, expect, test } from "vitest";
import { serveHandler } from "../test/handlers.ts";
import { CODE_RUNNING_HANDLER, PYTHONS } from "../test/python.ts";

const EQUALITY_HANDLER =
  "def evaluation_function(response, answer, params):\n    return response == answer\n";
const CORRECT = { is_correct: true };

/** Each row has an expression for the function to return, and the expected result. */
const RESULTS = [
  ["np.float64(1) > 0", CORRECT],
  [
    '{"is_correct": np.bool_(False), "x": np.arange(2), "y": {np.int64(1): (np.float32(0.5),)}}',
    { is_correct: false, x: [0, 1], y: { 1: [0.5] } },
  ],
  [
    'show([{"b", "c", "a"}, frozenset([10, 9]), {1, "a"}, {(2, 1), (1, 2)}, set()])',
    {
      is_correct: true,
      value: [
        ["a", "b", "c"],
        [9, 10],
        ["a", 1],
        [
          [1, 2],
          [2, 1],
        ],
        [],
      ],
    },
  ],
  ['dataclasses.make_dataclass("Result", ["is_correct"])(True)', CORRECT],
  ['types.SimpleNamespace(to_dict=lambda: {"is_correct": True})', CORRECT],
  ['types.SimpleNamespace(model_dump=lambda: {"is_correct": True})', CORRECT],
  // The function returns a coroutine, which shimmy must await.
  ['__import__("asyncio").sleep(0, True)', CORRECT],
  // Using stdout and stdin must not disturb the messages between shimmy and the worker.
  ['os.write(1, b"Content-Length: 2\\r\\n\\r\\n{}") > 0', CORRECT],
  ['print("\\ud800 π") or sys.stdin.read() == ""', CORRECT],
  // A subprocess must not inherit the file descriptors that carry those messages. Descriptors above 15 are
  // ignored, because they may come from the shell that runs the tests.
  [
    'not any(3 <= int(fd) <= 15 for fd in subprocess.run("ls /proc/$$/fd; true", shell=True, close_fds=False, capture_output=True).stdout.split())',
    CORRECT,
  ],
  // A forked child also returns from the function, but must exit without replying.
  ["os.fork() != 0 and os.wait()[1] == 0", CORRECT],
];

/** Each row has an expression, the expected HTTP status, and part of the expected error message. */
const ERRORS = [
  ['{"is_correct": "False"}', 500, "is_correct must be True or False, but it is 'False' (str)"],
  ['{"is_correct": None}', 500, "but it is None"],
  ['{"is_correct": 0.3}', 500, "but it is 0.3 (float)"],
  ['{"is_correct": np.array([True])}', 500, "but it is array([ True]) (ndarray)"],
  ["1", 500, "but it returned 1 (int)"],
  ['show([float("nan")])', 500, "result.value[0] is nan (float)"],
  ["show({object})", 500, "result.value[0] is <class 'object'> (type)"],
  ['show(__import__("decimal").Decimal("NaN"))', 500, "result.value is Decimal('NaN') (Decimal)"],
  // A ValueError while the result is converted is not the student's fault, so the status is not 422.
  ['types.SimpleNamespace(to_dict=lambda: int("x"))', 500, "cannot be converted to JSON: ValueError"],
  ['show([types.SimpleNamespace(to_dict=lambda: int("x"))])', 500, "cannot be converted to JSON: ValueError"],
  ['{"is_correct": 10**5000}', 500, "is_correct must be True or False"],
  ['throw(type("E", (Exception,), {"error_dict": {"message": "huge", "n": 10**5000}})())', 500, "huge"],
  ['params["rtol"]', 500, "KeyError: 'rtol'"],
  ["sys.exit(2)", 500, "SystemExit: 2"],
  ["input()", 500, "EOFError"],
  ['throw(ValueError("not a number"))', 422, "not a number"],
];

describe.each(PYTHONS)("Python $version", ({ serve, isMissing }) => {
  const pythonTest = test.skipIf(isMissing);

  pythonTest.each(["on", "off"])(
    "with --handler-fork %s, results are converted to JSON, and an error fails only its own call",
    async (fork) => {
      const { mark, stopAndReadLog } = await serve({ "f.py": CODE_RUNNING_HANDLER }, [
        "f.py",
        "--handler-fork",
        fork,
      ]);
      const { value: pid } = (await mark("show(os.getpid())")).result;
      for (const [code, result] of RESULTS) expect((await mark(code)).result, code).toEqual(result);
      for (const [code, status, message] of ERRORS) {
        const body = await mark(code);
        expect(body, code).toMatchObject({ status, error: { message: expect.stringContaining(message) } });
        // A traceback could reveal the teacher's answer, so the HTTP response must not contain one.
        expect(JSON.stringify(body)).not.toContain("f.py");
      }
      // Lambda Feedback's EvaluationException has an `error_dict`. An exception with that attribute gets the
      // status 500, even if it is a ValueError.
      const withErrorDict = 'throw(type("E", (ValueError,), {"error_dict": {"message": "no", "hint": 1}})())';
      expect(await mark(withErrorDict)).toMatchObject({
        status: 500,
        error: { message: "no", error_thrown: { data: { hint: 1 } } },
      });
      // None of these errors has restarted the worker.
      expect((await mark("show(os.getpid())")).result.value).toBe(pid);

      expect((await mark("os._exit(3)")).error.error_thrown).toEqual({ exit_code: 3 });
      expect((await mark("os.abort()")).error.error_thrown).toEqual({ signal: "SIGABRT" });
      expect((await mark("True")).result).toEqual(CORRECT);
      // The logged tracebacks show the function's frames, but not those of shimmy's own Python code.
      const text = await stopAndReadLog();
      expect(text).toMatch(/f\.py", line \d+, in evaluation_function/);
      expect(text).not.toContain("shimmy_runner");
    },
  );

  pythonTest.each([
    [
      "a package with relative imports",
      "app/evaluation.py",
      { "app/evaluation.py": "from .rules import *", "app/rules.py": EQUALITY_HANDLER },
    ],
    [
      "a function that is given as MODULE:FUNCTION",
      "app.grade:check",
      { "app/grade.py": "from rules import evaluation_function as check", "app/rules.py": EQUALITY_HANDLER },
    ],
    [
      "a package that has its own ast.py",
      "app/e.py",
      {
        "app/e.py": `import ast, unittest\nast.parse("1")\n${EQUALITY_HANDLER}`,
        // These files raise if they are imported in place of the standard modules.
        "app/ast.py": "1/0",
        "app/unittest.py": "1/0",
      },
    ],
    [
      "a package whose parent folder is not a package",
      "my-src/p/e.py",
      {
        "my-src/p/e.py": "from .rules import *",
        "my-src/p/__init__.py": "",
        "my-src/p/rules.py": EQUALITY_HANDLER,
      },
    ],
    ["a file named like a standard module", "json.py", { "json.py": EQUALITY_HANDLER }],
    ["a folder named like a standard module", "code/e.py", { "code/e.py": EQUALITY_HANDLER }],
  ])("imports %s", async (_, handler, files) => {
    const { mark } = await serve(files, ["--handler", handler]);
    expect((await mark("a", "a")).result).toEqual(CORRECT);
  });

  pythonTest.each([
    ["def f(:", "SyntaxError"],
    ["import no_such_package", "ModuleNotFoundError"],
    ["def grade(): pass", "has no function named evaluation_function; it defines grade"],
  ])(
    "a handler that cannot be loaded fails every request, and the cause is logged only once: %s",
    async (source, message) => {
      const { mark, stopAndReadLog } = await serve({ "f.py": source }, ["f.py"]);
      for (const attempt of [await mark(1), await mark(1)])
        expect(attempt).toMatchObject({ status: 503, error: { message: expect.stringContaining(message) } });
      expect((await stopAndReadLog()).match(/(?<!reason=.*)could not be loaded/g)).toHaveLength(1);
    },
  );

  pythonTest(
    "passes the arguments after `-m MODULE` in FUNCTION_ARGS to the handler, and drops the rest",
    async () => {
      // A deployment that has switched to a handler may still set the arguments for `python -u -m old.main`.
      const env = { FUNCTION_HANDLER: "f.py", FUNCTION_ARGS: "-u,-m,old.main,--no-sandbox" };
      const { mark } = await serve({ "f.py": CODE_RUNNING_HANDLER }, [], env);
      expect((await mark("show(sys.argv[1:])")).result.value).toEqual(["--no-sandbox"]);
    },
  );

  pythonTest.each([
    [{}, { result: { preview: "x" } }],
    [
      { "preview.py": 'def preview_function(r, p): return {"preview": r * 2}' },
      { result: { preview: "xx" } },
    ],
    [
      { "preview.py": "1/0" },
      { status: 500, error: { message: expect.stringContaining("preview.py cannot be imported") } },
    ],
  ])(
    "a preview uses preview.py if that file exists, and otherwise echoes the response (extra files: %j)",
    async (files, expected) => {
      const { call, mark } = await serve({ "f.py": EQUALITY_HANDLER, ...files }, ["f.py"]);
      expect(await call("preview", { response: "x" })).toMatchObject(expected);
      expect((await mark(1, 1)).result).toEqual(CORRECT);
    },
  );

  pythonTest("a decimal and a huge integer are sent with all their digits", async () => {
    const { url } = await serve({ "f.py": `${CODE_RUNNING_HANDLER}\nfrom decimal import Decimal as D` }, [
      "f.py",
    ]);
    const response =
      'show([D("0.10000000000000000001"), D("1.50"), {D("2.0"): {D("-1E+3")}}, -10**5000, True])';
    const reply = await fetch(url, { method: "POST", body: JSON.stringify({ response, answer: "" }) });
    expect(await reply.text()).toContain(
      `"value":[0.10000000000000000001,1.50,{"2.0":[-1E+3]},-1${"0".repeat(5000)},true]`,
    );
  });

  pythonTest("a timer that a call leaves pending does not fire in a later call", async () => {
    const source = `${CODE_RUNNING_HANDLER}
import _thread, signal
for number in (signal.SIGALRM, signal.SIGVTALRM):
    signal.signal(number, lambda *_: throw(TimeoutError()))
def timers():
    signals = [signal.getitimer(timer)[0] > 0 for timer in (signal.ITIMER_REAL, signal.ITIMER_VIRTUAL)]
    return show(signals + [not timer.finished.is_set() for timer in state])
def start(function):
    state.append(threading.Timer(600, function))
    state[-1].daemon = True
    state[-1].start()
def leave_timers():
    signal.alarm(600)
    signal.setitimer(signal.ITIMER_VIRTUAL, 600)
    for function in (_thread.interrupt_main, lambda: throw(TimeoutError()), threading.Event().set):
        start(function)
    return timers()
`;
    const { mark } = await serve({ "f.py": source }, ["f.py"]);
    expect((await mark("leave_timers()")).result.value).toEqual([true, true, true, true, true]);
    // The last timer runs a library's code, so it is left alone.
    expect((await mark("timers()")).result.value).toEqual([false, false, false, false, true]);
    expect((await mark('__import__("signal").alarm(600) or throw(KeyError())')).status).toBe(500);
    expect((await mark("timers()")).result.value[0]).toBe(false);
  });

  pythonTest(
    "python-dotenv finds the .env beside the handler, and multiprocessing can still spawn",
    async () => {
      const source = `
import multiprocessing, os, dotenv
from . import sibling
dotenv.load_dotenv()
def evaluation_function(response, answer, params):
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply_async(os.getenv, ["SECRET_WORD"]).get(30) == response
`;
      const files = { "app/evaluation.py": source, "app/sibling.py": "", "app/.env": "SECRET_WORD=found" };
      expect((await (await serve(files, ["app/evaluation.py"])).mark("found")).result).toEqual(CORRECT);
    },
  );

  pythonTest.each(["auto", "off"])(
    "with --handler-fork %s, an async function can wait on a semaphore that the import made",
    async (fork) => {
      const source = `
import asyncio
LIMIT = asyncio.Semaphore(1)
async def take_turn():
    async with LIMIT:
        await asyncio.sleep(0)
async def evaluation_function(response, answer, params):
    await asyncio.gather(take_turn(), take_turn())
    return True
`;
      const { mark } = await serve({ "evaluation.py": source }, ["--handler-fork", fork]);
      expect([(await mark(1)).result, (await mark(1)).result]).toEqual([CORRECT, CORRECT]);
    },
  );

  pythonTest("a handler that defines only an async chat function can serve /chat", async () => {
    const source =
      'async def chat_function(request):\n    return {"output": {"role": "ASSISTANT", "content": request["messages"][0]["content"]}}';
    const { post, url } = await serve({ "f.py": source }, ["f.py"]);
    expect((await post("/chat", { messages: [{ role: "USER", content: "Hi" }] })).output.content).toBe("Hi");
    expect((await (await fetch(`${url}/chat/health`)).json()).capabilities.supportsChat).toBe(true);
  });
});

test("a handler in a subfolder may have a dot in its name, and can import a sibling file", async () => {
  const files = { "app/grade.v2.py": `import helper\n${EQUALITY_HANDLER}`, "app/helper.py": "" };
  const { mark } = await serveHandler(files, ["app/grade.v2.py"]);
  expect((await mark("a", "a")).result).toEqual(CORRECT);
});
