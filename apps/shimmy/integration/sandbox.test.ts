import { once } from "node:events";
import {
  chmodSync,
  chownSync,
  copyFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import {
  BINARY,
  isMissing,
  ON_LOOPBACK,
  resultFrom,
  root,
  startProgram,
  temporaryFolder,
} from "@shimmy/tooling/testing";
import { describe, expect, onTestFinished, test } from "vitest";

const IS_ROOT = process.getuid?.() === 0;
const SOMEBODY = 12_345;
const SYSTEM = ["/usr", "/lib", "/lib64"].filter(existsSync);
const missing = isMissing(
  "bwrap",
  "--unshare-user",
  "--ro-bind",
  "/",
  "/",
  "/usr/bin/perl",
  "-MJSON::PP",
  "-e",
  "1",
);

/** Every folder is open to all, so that only the sandbox stands in the function's way. */
function scene() {
  const top = temporaryFolder();
  const [app, data, unbound, tmp] = ["app", "data", "unbound", "tmp"].map((name) => join(top, name));
  for (const folder of [app, data, unbound, tmp]) mkdirSync(folder);
  for (const folder of [top, app, data, unbound, tmp]) chmodSync(folder, 0o777);
  copyFileSync(join(root, "apps/shimmy/test/obedient-function.pl"), join(app, "function.pl"));
  writeFileSync(join(unbound, "answers.json"), '{"result":{"is_correct":true,"feedback":"secret"}}');
  return { top, app, data, unbound, tmp };
}

function start(folders, flags, { user, env } = {}) {
  const { top, app, data, tmp } = folders;
  let command = [BINARY];
  if (user) {
    copyFileSync(BINARY, join(top, "shimmy"));
    chownSync(tmp, user, user);
    command = ["setpriv", `--reuid=${user}`, `--regid=${user}`, "--clear-groups", join(top, "shimmy")];
  }
  const variables = {
    SANDBOX_ENABLED: "true",
    SANDBOX_RO_BINDS: [...SYSTEM, app].join(),
    SANDBOX_RW_BINDS: data,
    TMPDIR: tmp,
  };
  const args = [
    ...command.slice(1),
    ...ON_LOOPBACK,
    "-n",
    "1",
    "-d",
    app,
    ...flags,
    "--",
    "/usr/bin/perl",
    "function.pl",
  ];
  const shimmy = startProgram(command[0], args, { cwd: top, env: { ...variables, ...env } });
  /** Resolves to the code's value or complaint, or else to the error's body. */
  const runs = async (response) => {
    const result = await resultFrom(shimmy, { response, answer: "" });
    return result.feedback ?? result.error;
  };
  return { ...shimmy, runs };
}

async function listen(where) {
  const server = createServer((socket) => socket.destroy());
  const connections = [];
  await once(server.on("connection", (socket) => connections.push(socket)).listen(where), "listening");
  onTestFinished(() => void server.close());
  return { port: server.address().port, connections };
}

const WIRES = { stdio: [], ipc: ["-t", "ipc"], file: ["-i", "file"] };
const USERS = IS_ROOT
  ? {
      root: {},
      "root, in a user namespace": { env: { SANDBOX_CLONE_NEWUSER: "enabled" } },
      "another user": { user: SOMEBODY },
    }
  : { "this user": {} };

describe.skipIf(missing).each(Object.entries(USERS))("with shimmy as %s", (_, how) => {
  describe.each(Object.entries(WIRES))("a function on %s", (wire, flags) => {
    test("is nobody, reads and writes only what is bound, and leaves nothing", async () => {
      const folders = scene();
      const { runs, stop, ended } = start(folders, [...flags, "--sandbox-tmpfs", "/scratch"], how);
      expect(
        await runs(`"$< $> " . ($( + 0) . slurp("/proc/self/status") =~ s/.*CapEff:(\\s\\w+).*/$1/sr`),
      ).toBe("65534 65534 65534\t0000000000000000");
      expect(await runs(`slurp "${folders.unbound}/answers.json"`)).toBe("No such file or directory");
      for (const folder of [folders.app, "", "/dev"])
        expect(await runs(`spill "${folder}/new", 1`)).toBe("Read-only file system");
      for (const file of [`${folders.data}/new`, "/scratch/new", "/dev/stderr"])
        expect(await runs(`spill "${file}", 1`)).toBe("written");
      expect(statSync(join(folders.data, "new")).uid).not.toBe(0);
      expect(await runs("kill(0, -1)")).toBe("0");
      await stop();
      expect(await ended).toMatchObject({
        status: 0,
        stderr: expect.stringContaining(wire === "file" ? "" : "in good order"),
      });
      expect(readdirSync(folders.tmp)).toEqual([]);
    });

    test("cannot pass its limits, and the next request is served each time", async () => {
      const limits = ["--sandbox-memory-mb", "100", "--sandbox-cpu-time", "1", "--sandbox-max-fds", "40"];
      const { runs } = start(scene(), [...flags, ...limits], how);
      for (const [code, outcome] of [
        ['my $size = 200e6; length("x" x $size)', { code: "FUNCTION_CRASHED" }],
        ["1 while 1", { code: "FUNCTION_CRASHED", error_thrown: { signal: "SIGXCPU" } }],
        ['my @files = map { open my $file, "<", $0 or die "$!\\n"; $file } 1..50', "Too many open files"],
        [
          'open my $f, ">", "/dev/shm/x"; print {$f} "x" x 1e6 or die "$!\\n" for 1..200',
          "No space left on device",
        ],
      ]) {
        expect([await runs(code)]).toMatchObject([outcome]);
        expect(await runs('my $size = 1e6; length("x" x $size)')).toBe("1000000");
      }
    });

    test("reaches a listener only while it has the network", async () => {
      const { port, connections } = await listen({ host: "127.0.0.1", port: 0 });
      const dial = `IO::Socket::INET->new("127.0.0.1:${port}") ? "reached" : "cut off"`;
      const offline = start(scene(), [...flags, "--sandbox-disable-network"], how);
      expect([await offline.runs(dial), await offline.runs("1 + 1"), connections]).toEqual([
        "cut off",
        "2",
        [],
      ]);
      expect(await start(scene(), flags, how).runs(dial)).toBe("reached");
    });
  });

  test.each(["ipc", "file"])("on %s, no bind shows a function another worker's folder", async (wire) => {
    const folders = scene();
    const binds = ["--sandbox-ro-bind", "/", "--sandbox-rw-bind", `${folders.tmp}:/mnt`];
    const { runs } = start(folders, [...WIRES[wire], ...binds, "--sandbox-disable-clone-newpid"], how);
    await runs("1");
    mkdirSync(join(folders.tmp, "shimmy/of-another"));
    const seen = await runs(`join " ", glob "${folders.tmp}/shimmy/* /mnt/shimmy/* /proc/*"`);
    expect(seen).toMatch(/^\S+\/shimmy\/(worker|call)-\w+$/);
  });
});

describe.skipIf(missing)("the sandbox", () => {
  test("replaces a worker before its CPU time runs out on a request that is within the limit", async () => {
    const { runs } = start(scene(), ["--sandbox-cpu-time", "1"]);
    const work = 'my $until = (times)[0] + 0.3; 1 while (times)[0] < $until; "done"';
    for (let request = 0; request < 6; request++) expect(await runs(work)).toBe("done");
  });

  test("follows no link that a function leaves for its response", async () => {
    const folders = scene();
    const { runs } = start(folders, WIRES.file);
    const link = `unlink $ARGV[-1]; symlink "${folders.unbound}/answers.json", $ARGV[-1]; exit`;
    expect(await runs(link)).toMatchObject({ code: "INVALID_RESULT" });
  });

  test("follows no link that a function leaves for its socket", async () => {
    const folders = scene();
    const path = join(folders.unbound, "socket");
    const { connections } = await listen({ path });
    const { runs } = start(folders, WIRES.ipc);
    const socket = "$ENV{EVAL_RPC_IPC_ENDPOINT}";
    await runs(`unlink ${socket}; symlink "${path}", ${socket}; POSIX::close(4) if require POSIX; 1`);
    expect([await runs("1 + 1"), connections]).toEqual(["2", []]);
  });

  test("ends a child that has left its process group", async () => {
    const folders = scene();
    const { runs } = start(folders, WIRES.file);
    const lock = `open my $lock, ">", "${folders.data}/lock"; flock $lock, 2`;
    await runs(`${lock}; require POSIX; fork or do { POSIX::setsid(); sleep }; 1`);
    expect(await runs(`${lock}; "free"`)).toBe("free");
  });

  test.each([
    [["--sandbox-disable-network", "-t", "tcp"], {}, "the transport tcp needs the network"],
    [["--sandbox-rw-bind", "/no/such/folder"], {}, '"/no/such/folder" does not exist'],
    [["--sandbox-ro-bind", "/lib"], {}, "/usr/bin/perl is not bound"],
    [["-d", "/var"], {}, "/var"],
    [[], { PATH: "/no/such/folder" }, "install the package bubblewrap"],
  ])("fails closed with %j %j", async (flags, env, reason) => {
    const folders = scene();
    const { status, stderr } = await start(folders, flags, { env }).ended;
    expect(stderr).toMatch(/^shimmy: the sandbox cannot be set up: .*\n$/);
    expect([status, stderr, readdirSync(folders.tmp)]).toEqual([1, expect.stringContaining(reason), []]);
  });
});
