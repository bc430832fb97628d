import { mkdirSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { ADDRESS_NAMES, type Feature, type SocketWire, type Wire } from "../features.ts";
import type { Traits } from "../function/orders.ts";
import type { Profile } from "../profile.ts";
import { Changes } from "./changes.ts";
import { Client } from "./client.ts";
import { freePort, LOOPBACK } from "./ports.ts";
import { Program } from "./program.ts";
import { type TraitsFor, Watch } from "./watch.ts";

export interface Setup {
  /** The program's settings, as variables. */
  readonly env?: Readonly<Record<string, string>>;
  readonly traits?: Traits | TraitsFor;
  /** Further arguments for the function. */
  readonly args?: readonly string[];
  /** Another way to start the program, for this once. */
  readonly profile?: Profile;
}

/** Always the built file, also when this one runs from source. */
const FUNCTION = fileURLToPath(new URL("../../dist/function/main.js", import.meta.url));
const POLL_MS = 10;

/** One run of a program on one wire, with its own folder and ports. */
export class Trial {
  readonly wire: Wire;
  readonly folder = mkdtempSync(join(tmpdir(), "shimtest-"));
  /** Where the first worker is told to listen. */
  readonly address: string;
  readonly changes = new Changes();
  readonly watch = new Watch(this.changes);
  readonly client: Client;
  /** What the scenario measured on the way. It decides nothing. */
  readonly figures: string[] = [];
  readonly #profile: Profile;
  /** The program's temporary directory, which also holds its workers' sockets. */
  readonly #scratch = join(this.folder, "tmp");
  readonly #controlPath = this.#socketPath(this.folder, "control");
  readonly #programs: Program[] = [];
  readonly #ending = new AbortController();

  static async begin(profile: Profile, wire: Wire): Promise<Trial> {
    const trial = new Trial(profile, wire, await freePort(), await freePort());
    await trial.watch.listen(trial.#controlPath);
    return trial;
  }

  private constructor(profile: Profile, wire: Wire, port: number, workerPort: number) {
    this.#profile = profile;
    this.wire = wire;
    this.client = new Client(port, this.changes);
    const scheme = wire === "http" || wire === "ws" ? `${wire}://` : "";
    this.address =
      wire === "ipc" ? this.#socketPath(this.#scratch, "eval") : `${scheme}${LOOPBACK}:${workerPort}`;
    mkdirSync(this.#scratch);
  }

  /** Aborts when the trial is over, to close what a scenario has opened. */
  get ending(): AbortSignal {
    return this.#ending.signal;
  }

  get profile(): Profile {
    return this.#profile;
  }

  get log(): string {
    return this.#programs.at(-1)?.log ?? "";
  }

  get filesLeft(): string[] {
    return readdirSync(this.#scratch, { recursive: true, withFileTypes: true })
      .filter((entry) => !(entry.isDirectory() && entry.name === "shimmy"))
      .map(({ name }) => name);
  }

  claims(feature: Feature): boolean {
    return this.#profile.skip[feature] === undefined;
  }

  /** Starts the program, and waits for nothing. */
  launch({ env, traits = {}, args = [], profile = this.#profile }: Setup = {}): Program {
    this.ending.throwIfAborted();
    this.watch.traitsFor = typeof traits === "function" ? traits : () => traits;
    const addressName = ADDRESS_NAMES[this.wire as SocketWire];
    const settings = {
      HTTP_HOST: LOOPBACK,
      HTTP_PORT: String(this.client.port),
      FUNCTION_COMMAND: process.execPath,
      FUNCTION_ARGS: [FUNCTION, this.#controlPath, ...args].join(","),
      FUNCTION_MAX_PROCS: "1",
      ...(this.wire === "file" ? { FUNCTION_INTERFACE: "file" } : { FUNCTION_RPC_TRANSPORT: this.wire }),
      ...(addressName && { [`FUNCTION_RPC_TRANSPORT_${addressName}`]: this.address }),
      ...Object.fromEntries(["TMPDIR", "TEMP", "TMP"].map((name) => [name, this.#scratch])),
      LOG_LEVEL: "info",
      LOG_FORMAT: "production",
      ...env,
    };
    const program = new Program(profile, settings, this.changes);
    this.#programs.push(program);
    return program;
  }

  /** Starts the program, and waits until its port answers. */
  async serve(setup?: Setup, pollMs = POLL_MS): Promise<Program> {
    const program = this.launch(setup);
    await this.poll(
      "the port to open",
      () => {
        if (program.ending !== undefined)
          throw new Error(`the program ended at its start: ${program.ending}`);
        return this.client.get("/health").catch(() => false);
      },
      pollMs,
    );
    return program;
  }

  /** Starts the program, and waits until its function listens too. */
  async start(setup?: Setup): Promise<Program> {
    const program = await this.serve(setup);
    const listens = () => this.watch.workers.some(({ state }) => state === "listening");
    if (this.wire !== "file") await this.changes.until("a worker to be started", listens);
    return program;
  }

  /** For a state that no event announces. */
  poll(what: string, holds: () => unknown, everyMs = POLL_MS): Promise<void> {
    const polling = async () => {
      while (!(await holds())) await sleep(everyMs, undefined, { signal: this.ending });
    };
    return this.changes.track(what, polling());
  }

  async end(): Promise<void> {
    this.#ending.abort();
    for (const program of this.#programs) program.signal("SIGKILL");
    this.client.closeConnections();
    this.watch.close();
    await Promise.all(this.#programs.map((program) => program.ended()));
    rmSync(this.folder, { recursive: true, force: true, maxRetries: 3 });
  }

  #socketPath(folder: string, name: string): string {
    return process.platform === "win32"
      ? `\\\\.\\pipe\\${basename(this.folder)}-${name}`
      : join(folder, name);
  }
}
