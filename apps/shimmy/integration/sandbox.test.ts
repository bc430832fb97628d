// Tests the bubblewrap sandbox, in which an evaluation function sees only the paths that are bind-mounted
// ("bound"). The function here runs each request's `response` as Perl code. It also defines `read_file` and
// `write_file`; see test/code-running-function.pl.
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
  LOOPBACK_FLAGS,
  postAndGetResult,
  root,
  startProgram,
  temporaryFolder,
} from "@shimmy/tooling/testing";
import { describe, expect, onTestFinished, test } from "vitest";

const IS_ROOT = process.getuid?.() === 0;
const OTHER_UID = 12_345;
const SYSTEM_FOLDERS = ["/usr", "/lib", "/lib64"].filter(existsSync);
// The tests need a `bwrap` that can create a user namespace, and Perl with the JSON::PP module.
const isSandboxMissing = isMissing(
  "bwrap",
  "--unshare-user",
  "--ro-bind",
  "/",
  "/",
  "--dev",
  "/dev",
  "/usr/bin/perl",
  "-MJSON::PP",
  "-e",
  "1",
);

/**
 * Creates the folders for `startSandboxed`, all inside `top`. `app` is bound read-only, `data` is bound
 * read-write, `unbound` is not bound, and `tmp` is shimmy's TMPDIR. Every folder is world-writable, so that
 * only the sandbox can deny the function access.
 */
function createFolders() {
  const top = temporaryFolder();
  const [app, data, unbound, tmp] = ["app", "data", "unbound", "tmp"].map((name) => join(top, name));
  for (const folder of [app, data, unbound, tmp]) mkdirSync(folder);
  for (const folder of [top, app, data, unbound, tmp]) chmodSync(folder, 0o777);
  copyFileSync(join(root, "apps/shimmy/test/code-running-function.pl"), join(app, "function.pl"));
  writeFileSync(join(unbound, "answers.json"), '{"result":{"is_correct":true,"feedback":"secret"}}');
  return { top, app, data, unbound, tmp };
}

/** Starts shimmy with one sandboxed worker. If `user` is given, shimmy runs with that uid and gid. */
function startSandboxed(folders, flags, { user, env } = {}) {
  const { top, app, data, tmp } = folders;
  let command = [BINARY];
  if (user) {
    // The other user may not have access to the folder that the binary is in.
    copyFileSync(BINARY, join(top, "shimmy"));
    chownSync(tmp, user, user);
    command = ["setpriv", `--reuid=${user}`, `--regid=${user}`, "--clear-groups", join(top, "shimmy")];
  }
  const variables = {
    SANDBOX_ENABLED: "true",
    SANDBOX_RO_BINDS: [...SYSTEM_FOLDERS, app].join(),
    SANDBOX_RW_BINDS: data,
    TMPDIR: tmp,
  };
  const args = [
    ...command.slice(1),
    ...LOOPBACK_FLAGS,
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
  /**
   * Runs Perl code in the function, and resolves to the code's value or Perl's error message. If the call
   * itself fails, resolves to the `error` object in shimmy's response.
   */
  const runPerl = async (response) => {
    const result = await postAndGetResult(shimmy, { response, answer: "" });
    return result.feedback ?? result.error;
  };
  return { ...shimmy, runPerl };
}

/** Starts a server outside the sandbox, which records the connections that reach it. */
async function listen(where) {
  const server = createServer((socket) => socket.destroy());
  const connections = [];
  await once(server.on("connection", (socket) => connections.push(socket)).listen(where), "listening");
  onTestFinished(() => void server.close());
  return { port: server.address().port, connections };
}

/** The flags that make shimmy call the function on stdin and stdout, on a Unix socket, or through files. */
const TRANSPORT_FLAGS = { stdio: [], ipc: ["-t", "ipc"], file: ["-i", "file"] };
/** The `startSandboxed` options for each way to run shimmy. Only root can switch to another user. */
const USERS = IS_ROOT
  ? {
      root: {},
      "root, in a user namespace": { env: { SANDBOX_CLONE_NEWUSER: "enabled" } },
      "another user": { user: OTHER_UID },
    }
  : { "this user": {} };

describe.skipIf(isSandboxMissing).each(Object.entries(USERS))(
  "with shimmy running as %s",
  (_, userOptions) => {
    describe.each(Object.entries(TRANSPORT_FLAGS))("a function on %s", (transport, flags) => {
      test("runs as nobody, can access only the bound paths, and leaves no files behind", async () => {
        const folders = createFolders();
        const { runPerl, stop, ended } = startSandboxed(
          folders,
          [...flags, "--sandbox-tmpfs", "/scratch"],
          userOptions,
        );
        // The Perl code returns the real uid, the effective uid, the gid and the effective capabilities.
        // 65534 is the id of `nobody`.
        expect(
          await runPerl(
            `"$< $> " . ($( + 0) . read_file("/proc/self/status") =~ s/.*CapEff:(\\s\\w+).*/$1/sr`,
          ),
        ).toBe("65534 65534 65534\t0000000000000000");
        expect(await runPerl(`read_file "${folders.unbound}/answers.json"`)).toBe(
          "No such file or directory",
        );
        // The empty string stands for the root folder.
        for (const folder of [folders.app, "", "/dev"])
          expect(await runPerl(`write_file "${folder}/new", 1`)).toBe("Read-only file system");
        for (const file of [`${folders.data}/new`, "/scratch/new", "/dev/stderr"])
          expect(await runPerl(`write_file "${file}", 1`)).toBe("written");
        expect(statSync(join(folders.data, "new")).uid).not.toBe(0);
        // `kill(0, -1)` returns 0 only if there is no other process that the function may signal.
        expect(await runPerl("kill(0, -1)")).toBe("0");
        await stop();
        // The function prints "stopped cleanly" on SIGTERM. With `file`, no process is running between calls.
        expect(await ended).toMatchObject({
          status: 0,
          stderr: expect.stringContaining(transport === "file" ? "" : "stopped cleanly"),
        });
        expect(readdirSync(folders.tmp)).toEqual([]);
      });

      test("cannot exceed its limits on memory, CPU time, open files and /dev/shm, and serves the next request", async () => {
        const limits = ["--sandbox-memory-mb", "100", "--sandbox-cpu-time", "1", "--sandbox-max-fds", "40"];
        const { runPerl } = startSandboxed(createFolders(), [...flags, ...limits], userOptions);
        for (const [code, outcome] of [
          ['my $size = 200e6; length("x" x $size)', { code: "FUNCTION_CRASHED" }],
          ["1 while 1", { code: "FUNCTION_CRASHED", error_thrown: { signal: "SIGXCPU" } }],
          ['my @files = map { open my $file, "<", $0 or die "$!\\n"; $file } 1..50', "Too many open files"],
          [
            'open my $f, ">", "/dev/shm/x"; print {$f} "x" x 1e6 or die "$!\\n" for 1..200',
            "No space left on device",
          ],
        ]) {
          // The arrays let `toMatchObject` compare a string as well as an object.
          expect([await runPerl(code)]).toMatchObject([outcome]);
          expect(await runPerl('my $size = 1e6; length("x" x $size)')).toBe("1000000");
        }
      });

      test("can connect to a local port, unless the network is disabled", async () => {
        const { port, connections } = await listen({ host: "127.0.0.1", port: 0 });
        const connectCode = `IO::Socket::INET->new("127.0.0.1:${port}") ? "reached" : "cut off"`;
        const offline = startSandboxed(createFolders(), [...flags, "--sandbox-disable-network"], userOptions);
        expect([await offline.runPerl(connectCode), await offline.runPerl("1 + 1"), connections]).toEqual([
          "cut off",
          "2",
          [],
        ]);
        expect(await startSandboxed(createFolders(), flags, userOptions).runPerl(connectCode)).toBe(
          "reached",
        );
      });
    });

    test.each(["ipc", "file"])(
      "on %s, a function cannot see another worker's temporary folder, even if the parent folder is bound",
      async (transport) => {
        const folders = createFolders();
        // Both binds expose TMPDIR. Without a pid namespace, a real /proc would also expose other workers'
        // files, so /proc must be empty.
        const binds = ["--sandbox-ro-bind", "/", "--sandbox-rw-bind", `${folders.tmp}:/mnt`];
        const { runPerl } = startSandboxed(
          folders,
          [...TRANSPORT_FLAGS[transport], ...binds, "--sandbox-disable-clone-newpid"],
          userOptions,
        );
        // Each worker gets a folder under TMPDIR/shimmy. After one call, TMPDIR/shimmy is sure to exist.
        await runPerl("1");
        mkdirSync(join(folders.tmp, "shimmy/other-worker"));
        const seen = await runPerl(`join " ", glob "${folders.tmp}/shimmy/* /mnt/shimmy/* /proc/*"`);
        // The only match is the function's own folder.
        expect(seen).toMatch(/^\S+\/shimmy\/(worker|call)-\w+$/);
      },
    );
  },
);

describe.skipIf(isSandboxMissing)("the sandbox", () => {
  // The limit of 1 s applies to a process's whole life, and these six requests use 1.8 s in total.
  test("replaces a worker that is close to its CPU limit, so that short requests never fail", async () => {
    const { runPerl } = startSandboxed(createFolders(), ["--sandbox-cpu-time", "1"]);
    const work =
      'sub used { (times)[0] + (times)[1] } my $until = used() + 0.3; 1 while used() < $until; "done"';
    for (let request = 0; request < 6; request++) expect(await runPerl(work)).toBe("done");
  });

  test.each(["stdio", "file"])(
    "on %s, a subprocess that runs out of CPU time fails the call",
    async (transport) => {
      const limits = ["--sandbox-cpu-time", "1", "--worker-process-limit", "2"];
      const { runPerl } = startSandboxed(createFolders(), [...TRANSPORT_FLAGS[transport], ...limits]);
      const runChild = (seconds) =>
        `system $^X, "-e", '1 while (times)[0] + (times)[1] < ${seconds}'; "marked"`;
      expect(await runPerl(runChild(20))).toMatchObject({
        code: "FUNCTION_CRASHED",
        error_thrown: { limit: "cpu" },
      });
      expect(await runPerl(runChild(0.3))).toBe("marked");
    },
  );

  test("does not follow a symbolic link that the function puts in place of its reply file", async () => {
    const folders = createFolders();
    const { runPerl } = startSandboxed(folders, TRANSPORT_FLAGS.file);
    // The function's last argument is the path of the reply file.
    const plantLink = `unlink $ARGV[-1]; symlink "${folders.unbound}/answers.json", $ARGV[-1]; exit`;
    expect(await runPerl(plantLink)).toMatchObject({ code: "INVALID_RESULT" });
  });

  test("does not follow a symbolic link that the function puts in place of its socket", async () => {
    const folders = createFolders();
    const path = join(folders.unbound, "socket");
    const { connections } = await listen({ path });
    const { runPerl } = startSandboxed(folders, TRANSPORT_FLAGS.ipc);
    const socket = "$ENV{EVAL_RPC_IPC_ENDPOINT}";
    // Descriptor 4 is the function's connection to shimmy. Closing it makes shimmy connect again.
    await runPerl(`unlink ${socket}; symlink "${path}", ${socket}; POSIX::close(4) if require POSIX; 1`);
    expect([await runPerl("1 + 1"), connections]).toEqual(["2", []]);
  });

  test("kills a subprocess that has left the function's process group", async () => {
    const folders = createFolders();
    const { runPerl } = startSandboxed(folders, TRANSPORT_FLAGS.file);
    // The subprocess inherits an exclusive lock (2 is LOCK_EX). The second call can take that lock only if
    // the subprocess has been killed.
    const lock = `open my $lock, ">", "${folders.data}/lock"; flock $lock, 2`;
    await runPerl(`${lock}; require POSIX; fork or do { POSIX::setsid(); sleep }; 1`);
    expect(await runPerl(`${lock}; "free"`)).toBe("free");
  });

  test.each([
    [["--sandbox-disable-network", "-t", "tcp"], {}, "the transport tcp needs the network"],
    [["--sandbox-rw-bind", "/no/such/folder"], {}, '"/no/such/folder" does not exist'],
    // The flag replaces SANDBOX_RO_BINDS, so /usr is no longer bound.
    [["--sandbox-ro-bind", "/lib"], {}, "/usr/bin/perl is not bound"],
    // The working directory is not bound.
    [["-d", "/var"], {}, "/var"],
    [[], { PATH: "/no/such/folder" }, "install the package bubblewrap"],
  ])("makes shimmy refuse to start with the flags %j and the environment %j", async (flags, env, reason) => {
    const folders = createFolders();
    const { status, stderr } = await startSandboxed(folders, flags, { env }).ended;
    expect(stderr).toMatch(/^.* starting shimmy .*\nshimmy: the sandbox cannot be set up: .*\n$/);
    expect([status, stderr, readdirSync(folders.tmp)]).toEqual([1, expect.stringContaining(reason), []]);
  });
});
