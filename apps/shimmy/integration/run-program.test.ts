// `shimmy_eval.run_program` inside shimmy. packages/runners/integration tests the function itself.
import { chmodSync, existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import {
  isMissing as isProgramMissing,
  LOOPBACK_FLAGS,
  postAndGetResult,
  root,
  startNode,
  startProgram,
  temporaryFolder,
} from "@shimmy/tooling/testing";
import { describe, expect, test, vi } from "vitest";
import { createFolderWith } from "../test/handlers.ts";
import { PYTHONS } from "../test/python.ts";
import { BUNDLE } from "../test/serve.ts";

const HANDLER = `
import os, sys
from shimmy_eval import run_program

def evaluation_function(response, answer, params):
    run = run_program(["sh", "-c", response.replace("HERE", os.getcwd())], **params)
    return {"is_correct": run.status == "ok", "status": run.status, "stdout": run.stdout, "worker": os.getpid()}
`;
const FILES = { "evaluation.py": HANDLER, "answers.txt": "42" };
const LONG_RUN = "mkdir -p a/b; chmod 0 a; (sleep 100 &); touch started; sleep 100";
const LIMITS = [
  "--worker-cpu-limit",
  "20s",
  "--worker-memory-limit",
  "512MiB",
  "--worker-process-limit",
  "32",
];

/** Becomes the real Python, after making the kernel say that it has no Landlock. */
const withoutLandlock = (python) => `#!${python}
import os, sys
sys.path.insert(0, ${JSON.stringify(join(root, "packages/runners/python"))})
from shimmy_eval import _libc, _seccomp as s
rule = s._INSTRUCTION.pack(s._JUMP_IF_EQUAL, 0, 1, 444) + s._fail(38)
_libc.forbid_new_privileges()
s.install(os.uname().machine, s._load(0) + rule + s._return(s._RETURN_ALLOW), False)
os.execv(sys.executable, [sys.executable, *sys.argv[1:]])
`;

/** Returns the pids of the live processes that have `text` in their environment. */
function processesWith(text) {
  return readdirSync("/proc").filter((pid) => {
    try {
      return /^\d+$/.test(pid) && readFileSync(`/proc/${pid}/environ`, "latin1").includes(text);
    } catch {
      return false;
    }
  });
}

const scratchFolders = (folder) => readdirSync(folder).filter((name) => name.startsWith("shimmy-scratch-"));
const programsIn = (folder) => processesWith(`HOME=${folder}/`);
const expectNothingLeft = (folder) =>
  vi.waitFor(() => expect([...programsIn(folder), ...scratchFolders(folder)]).toEqual([]), 20_000);

/** Resolves to the worker's pid, once a long program is running. */
async function startLongRun(shimmy, folder) {
  const { worker } = (await shimmy.mark("true")).result;
  const reply = shimmy.mark(LONG_RUN, "", { time_limit: 100 }).catch(() => undefined);
  await vi.waitFor(() => {
    const runs = scratchFolders(folder).flatMap((name) =>
      readdirSync(join(folder, name)).map((run) => join(folder, name, run)),
    );
    expect(runs.flatMap((run) => readdirSync(run))).toContain("started");
  }, 20_000);
  return { worker, reply };
}

describe.for(PYTHONS)("on Python $version", ({ serve, isMissing }) => {
  test.skipIf(isMissing)(
    "a warmed-up handler is forked, and each fork keeps a helper of its own",
    async () => {
      const files = {
        ...FILES,
        "evaluation.py": `${HANDLER}\nrun_program(["true"])`,
        "warmup.jsonl": '{"response": "true", "answer": ""}',
      };
      const shimmy = await serve(files, [
        "--warmup",
        "warmup.jsonl",
        "-n",
        "2",
        "--min-workers",
        "2",
        ...LIMITS,
      ]);
      const helpers = new Map();
      for (let round = 0; round < 15 || helpers.size < 2; round++) {
        for (const { result } of await Promise.all([1, 2].map(() => shimmy.mark("echo $PPID")))) {
          expect(result.stdout).toBe(helpers.get(result.worker) ?? result.stdout);
          helpers.set(result.worker, result.stdout);
        }
      }
      // A worker that the limit monitor had replaced would be a third one.
      expect([helpers.size, new Set(helpers.values()).size]).toEqual([2, 2]);
      expect((await shimmy.mark("cat HERE/answers.txt")).result).toMatchObject({
        status: "error",
        stdout: "",
      });
      expect(await shimmy.stopAndReadLog()).not.toMatch(/not forked|run_program|warn/i);
    },
  );
});

const [, { python, serve, isMissing }] = PYTHONS;
const cannotRunSandbox = isProgramMissing(
  "bwrap",
  "--unshare-user",
  "--ro-bind",
  "/",
  "/",
  "/usr/bin/python3",
  "-V",
);

describe.skipIf(isMissing)("run_program in shimmy", () => {
  test("the binary provides it, and only a handler that imports it loads it", async () => {
    const binary = join(root, `apps/shimmy/dist/bin/shimmy-linux-${process.arch}`);
    const source = `import os, sys
def evaluation_function(response, answer, params):
    before = "shimmy_eval" in sys.modules or any(name.startswith("SHIMMY_EVAL") for name in os.environ)
    from shimmy_eval import run_program
    return {"is_correct": not before, "stdout": run_program(["echo", response]).stdout}`;
    const args = ["invoke", "evaluation.py", "--command", python, "--response", "hi", "--answer", "x"];
    const { stdout } = await startProgram(binary, args, {
      cwd: createFolderWith({ "evaluation.py": source }),
    }).ended;
    expect(JSON.parse(stdout).result).toEqual({ is_correct: true, stdout: "hi\n" });
  });

  test("a program's limit is a status, and the worker's limit fails the call", async () => {
    const TMPDIR = temporaryFolder();
    const shimmy = await serve(FILES, ["--worker-cpu-limit", "1s"], { TMPDIR });
    const loop = "while :; do :; done";
    expect((await shimmy.mark(loop, "", { time_limit: 0.1 })).result.status).toBe("time_limit");
    expect((await shimmy.mark(loop, "", { time_limit: 20 })).error.error_thrown).toEqual({ limit: "cpu" });
    await shimmy.stop();
    await expectNothingLeft(TMPDIR);
  });

  test.for(["auto", "off"])("a killed worker leaves nothing, with --handler-fork %s", async (fork) => {
    const TMPDIR = temporaryFolder();
    const shimmy = await serve(FILES, ["--handler-fork", fork], { TMPDIR });
    const { worker } = await startLongRun(shimmy, TMPDIR);
    const [programs, folders] = [programsIn(TMPDIR), scratchFolders(TMPDIR)];
    process.kill(worker, "SIGKILL");
    // shimmy sends the request to a new worker, which has a folder of its own.
    await vi.waitFor(() => {
      expect(programsIn(TMPDIR).filter((pid) => programs.includes(pid))).toEqual([]);
      expect(folders.filter((name) => !scratchFolders(TMPDIR).includes(name))).toHaveLength(1);
    }, 20_000);
    shimmy.child.kill("SIGKILL");
    await expectNothingLeft(TMPDIR);
  });

  test("killing workers at random leaves nothing, and never changes a mark", {
    timeout: 600_000,
  }, async () => {
    const TMPDIR = temporaryFolder();
    const shimmy = await serve(FILES, ["-n", "2"], { TMPDIR });
    let [runs, kills, seed] = [0, 0, 25];
    const random = (count) => {
      seed = (seed * 48271) % 2147483647;
      return seed % count;
    };
    async function client() {
      for (let worker; runs < (process.env.FULL_SIZE ? 1000 : 40); ) {
        const marking = shimmy.mark("(sleep 100 &); touch file; sleep 0.02; echo 42");
        if (worker && random(4) === 0) {
          await new Promise((resolve) => setTimeout(resolve, random(30)));
          if (processesWith(TMPDIR).includes(String(worker)))
            kills += Number(process.kill(worker, "SIGKILL"));
        }
        const { result, error } = await marking;
        if (result) expect(result).toMatchObject({ status: "ok", stdout: "42\n" });
        else expect(error.code).toBe("FUNCTION_CRASHED");
        worker = result?.worker;
        runs++;
      }
    }
    await Promise.all([client(), client()]);
    expect(kills).toBeGreaterThan(0);
    await vi.waitFor(() => expect(programsIn(TMPDIR)).toEqual([]), 20_000);
    await shimmy.stop();
    expect([...processesWith(TMPDIR), ...scratchFolders(TMPDIR)]).toEqual([]);
  });

  test.skipIf(cannotRunSandbox)(
    "in the sandbox, it hides the function's folder, which is bound",
    async () => {
      const cwd = createFolderWith(FILES);
      chmodSync(cwd, 0o755);
      const binds = ["/usr", "/lib", "/lib64", cwd]
        .filter(existsSync)
        .flatMap((path) => ["--sandbox-ro-bind", path]);
      const flags = [
        "--command",
        "/usr/bin/python3",
        "--cwd",
        cwd,
        "--sandbox",
        "--sandbox-tmpfs",
        "/tmp",
        ...binds,
      ];
      const args = [
        BUNDLE,
        "serve",
        "evaluation.py",
        ...LOOPBACK_FLAGS,
        ...flags,
        "--sandbox-disable-network",
      ];
      const shimmy = startNode(args, { cwd });
      const response = "test -r HERE/answers.txt && touch a && chmod 600 a && cat HERE/answers.txt 2>&1";
      expect(await postAndGetResult(shimmy, { response, answer: "" })).toMatchObject({
        stdout: expect.stringContaining("Permission denied"),
      });
    },
  );

  function pythonWithoutLandlock() {
    const path = join(temporaryFolder(), "python");
    writeFileSync(path, withoutLandlock(python), { mode: 0o755 });
    return path;
  }

  async function checkIsolation(command, ...flags) {
    const args = [
      "check",
      "evaluation.py",
      "--json",
      "--response",
      "true",
      "--answer",
      "x",
      "--handler-fork",
      "off",
    ];
    const cwd = createFolderWith(FILES);
    const { stdout } = await startNode([BUNDLE, ...args, "--command", command, ...flags], { cwd }).ended;
    return JSON.parse(stdout).findings.find(({ topic }) => topic === "isolation");
  }

  test("check reports on isolation", async () => {
    const command = pythonWithoutLandlock();
    const message = expect.stringContaining("Landlock is unavailable");
    expect(await checkIsolation(python)).toMatchObject({ level: "ok" });
    expect(await checkIsolation(command)).toMatchObject({ level: "fault", message });
    expect(await checkIsolation(command, "--program-isolation", "best-effort")).toMatchObject({
      level: "warning",
      message,
    });
  });

  test("without Landlock, the flag takes precedence over the variable, and required gives no mark", async () => {
    const flags = ["--command", pythonWithoutLandlock(), "--program-isolation", "required"];
    const shimmy = await serve(FILES, flags, { FUNCTION_PROGRAM_ISOLATION: "best-effort" });
    const { status, error } = await shimmy.mark("true");
    expect([status, error.message]).toEqual([500, expect.stringContaining("cannot isolate programs")]);
    expect(await shimmy.stopAndReadLog()).toContain("run_program will fail");
  });

  test("without Landlock, best-effort marks, and the log says once what is missing", async () => {
    const flags = [
      "--command",
      pythonWithoutLandlock(),
      "--worker-max-requests",
      "1",
      "--worker-env-allow",
      "X",
    ];
    const shimmy = await serve(FILES, flags, { FUNCTION_PROGRAM_ISOLATION: "best-effort" });
    for (const _ of [1, 2, 3]) expect((await shimmy.mark("cat HERE/answers.txt")).result.stdout).toBe("42");
    expect((await shimmy.stopAndReadLog()).match(/Landlock is unavailable/g)).toHaveLength(1);
  });
});
