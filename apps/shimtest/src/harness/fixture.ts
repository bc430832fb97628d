import { mkdirSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { Feature } from "../features.ts";
import type { Profile } from "../profile.ts";
import type { WorkerBehaviour } from "../test-function/behaviour.ts";
import { ADDRESS_VARIABLE_SUFFIXES, type SocketTransport, type Transport } from "../transports.ts";
import { Client } from "./client.ts";
import { packagePath } from "./package-path.ts";
import { freePort, LOOPBACK } from "./ports.ts";
import { Program } from "./program.ts";
import { Waiter } from "./waiter.ts";
import { type BehaviourFactory, WorkerMonitor } from "./worker-monitor.ts";

export interface LaunchOptions {
  /** Environment variables for the program. They override the fixture's defaults. */
  readonly env?: Readonly<Record<string, string>>;
  /** How the processes of the test function (see `TEST_FUNCTION`) behave. */
  readonly behaviour?: WorkerBehaviour | BehaviourFactory;
  /** Extra command-line arguments for the function. */
  readonly args?: readonly string[];
  /** Replaces the fixture's profile, which says how to start the program, for this launch only. */
  readonly profile?: Profile;
}

/**
 * The "test function" is the suite's own evaluation function. The program under test (shimmy or another
 * implementation) runs the test function in processes called workers. This path names the compiled file, even
 * when the tests run from source.
 */
const TEST_FUNCTION = packagePath("dist/test-function/main.js");
const POLL_MS = 10;

/**
 * Everything that one test needs to run the program under test on one transport: a temporary folder, free
 * ports, an HTTP client, and a monitor for the test function's workers.
 *
 * @example
 * const program = await fixture.start({ env: { MAX_QUEUE: "1" } });
 * expectResult(await fixture.client.evaluate("x", "x"), { is_correct: true });
 * await stopAndExpectCleanExit(fixture, program);
 */
export class Fixture {
  /** Says how to start the program, and which features the program lacks. */
  readonly profile: Profile;
  readonly transport: Transport;
  /** This test's own folder, which is deleted afterwards. */
  readonly folder = mkdtempSync(join(tmpdir(), "shimtest-"));
  /** On a socket transport, the address at which the program tells its first worker to listen. */
  readonly address: string;
  readonly waiter = new Waiter();
  readonly monitor = new WorkerMonitor(this.waiter);
  readonly client: Client;
  /** Measurements to show in the report. They do not affect whether the test passes. */
  readonly measurements: string[] = [];
  /** The program's TMPDIR, which also holds the workers' Unix sockets. */
  readonly #programTempFolder = join(this.folder, "tmp");
  /** The socket over which the test function's workers report to the monitor. */
  readonly #controlPath = this.#socketPath(this.folder, "control");
  readonly #programs: Program[] = [];
  readonly #abortController = new AbortController();

  static async create(profile: Profile, transport: Transport): Promise<Fixture> {
    const fixture = new Fixture(profile, transport, await freePort(), await freePort());
    await fixture.monitor.listen(fixture.#controlPath);
    return fixture;
  }

  private constructor(profile: Profile, transport: Transport, port: number, workerPort: number) {
    this.profile = profile;
    this.transport = transport;
    this.client = new Client(port, this.waiter);
    const scheme = transport === "http" || transport === "ws" ? `${transport}://` : "";
    this.address =
      transport === "ipc"
        ? this.#socketPath(this.#programTempFolder, "eval")
        : `${scheme}${LOOPBACK}:${workerPort}`;
    mkdirSync(this.#programTempFolder);
  }

  /** Aborts when the fixture is disposed of. Use it to close anything that a scenario opens. */
  get signal(): AbortSignal {
    return this.#abortController.signal;
  }

  /** The log of the most recently launched program. */
  get log(): string {
    return this.#programs.at(-1)?.log ?? "";
  }

  /**
   * The names of everything under the program's TMPDIR. A folder named `shimmy` is omitted, but its
   * contents are listed. All instances of shimmy share that folder, so an instance may leave it behind.
   */
  get leftoverFiles(): string[] {
    return readdirSync(this.#programTempFolder, { recursive: true, withFileTypes: true })
      .filter((entry) => !(entry.isDirectory() && entry.name === "shimmy"))
      .map(({ name }) => name);
  }

  /** Whether the program has a feature. The profile's `skip` lists the features that the program lacks. */
  supports(feature: Feature): boolean {
    return this.profile.skip[feature] === undefined;
  }

  /** Spawns the program, and returns immediately. */
  launch({ env, behaviour = {}, args = [], profile = this.profile }: LaunchOptions = {}): Program {
    this.signal.throwIfAborted();
    this.monitor.behaviourFactory = typeof behaviour === "function" ? behaviour : () => behaviour;
    // The suffix is undefined for `stdio` and `file`, which have no address.
    const addressSuffix = ADDRESS_VARIABLE_SUFFIXES[this.transport as SocketTransport];
    const settings = {
      HTTP_HOST: LOOPBACK,
      HTTP_PORT: String(this.client.port),
      FUNCTION_COMMAND: process.execPath,
      FUNCTION_ARGS: [TEST_FUNCTION, this.#controlPath, ...args].join(","),
      FUNCTION_MAX_PROCS: "1",
      ...(this.transport === "file"
        ? { FUNCTION_INTERFACE: "file" }
        : { FUNCTION_RPC_TRANSPORT: this.transport }),
      ...(addressSuffix && { [`FUNCTION_RPC_TRANSPORT_${addressSuffix}`]: this.address }),
      ...Object.fromEntries(["TMPDIR", "TEMP", "TMP"].map((name) => [name, this.#programTempFolder])),
      LOG_LEVEL: "info",
      // The "production" format writes each log entry as one line of JSON.
      LOG_FORMAT: "production",
      ...env,
    };
    const program = new Program(profile, settings, this.waiter);
    this.#programs.push(program);
    return program;
  }

  /**
   * Launches the program, and waits until `/health` responds. Unlike `start`, it does not wait for a worker.
   */
  async startServer(options?: LaunchOptions, pollMs = POLL_MS): Promise<Program> {
    const program = this.launch(options);
    await this.poll(
      "the port to open",
      () => {
        if (program.exitStatus !== undefined)
          throw new Error(`the program exited during start-up (${program.exitStatus})`);
        return this.client.get("/health").catch(() => false);
      },
      pollMs,
    );
    return program;
  }

  /**
   * Launches the program, and waits until `/health` responds. Then waits until a worker is ready, except on
   * the `file` transport, where workers start only when there is a call.
   */
  async start(options?: LaunchOptions): Promise<Program> {
    const program = await this.startServer(options);
    const hasListeningWorker = () => this.monitor.workers.some(({ state }) => state === "listening");
    if (this.transport !== "file") await this.waiter.until("a worker to listen", hasListeningWorker);
    return program;
  }

  /**
   * Polls until `condition` is truthy. `description` completes the sentence "gave up waiting for ...". Prefer
   * `waiter.until` if an event signals the change.
   */
  poll(description: string, condition: () => unknown, intervalMs = POLL_MS): Promise<void> {
    const polling = async () => {
      while (!(await condition())) await sleep(intervalMs, undefined, { signal: this.signal });
    };
    return this.waiter.track(description, polling());
  }

  /** Kills the programs and workers, and deletes the temporary folder. */
  async dispose(): Promise<void> {
    this.#abortController.abort();
    for (const program of this.#programs) program.signal("SIGKILL");
    this.client.closeConnections();
    this.monitor.close();
    await Promise.all(this.#programs.map((program) => program.waitForExit()));
    rmSync(this.folder, { recursive: true, force: true, maxRetries: 3 });
  }

  /** Returns the path of a Unix socket in `folder`, or the name of a named pipe on Windows. */
  #socketPath(folder: string, name: string): string {
    return process.platform === "win32"
      ? `\\\\.\\pipe\\${basename(this.folder)}-${name}`
      : join(folder, name);
  }
}
