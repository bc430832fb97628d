import { type ChildProcess, spawn } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import type { Profile } from "../profile.ts";
import type { Changes } from "./changes.ts";

const LOG_CHARACTERS = 4 * 2 ** 20;
const REPEAT_SIGNAL_MS = 100;
const MS_PER_TICK = 10;
/** Any other variable might be one of the program's settings. */
const INHERITED = ["PATH", "HOME", "LANG", "SystemRoot"];

/** One process of the program under test. */
export class Program {
  /** The end of what it has written to stdout and stderr. */
  log = "";
  /** Its exit status or signal, once it has ended. */
  ending: number | string | undefined;
  readonly #child: ChildProcess;
  readonly #changes: Changes;

  constructor(profile: Profile, settings: Readonly<Record<string, string>>, changes: Changes) {
    const inherited = Object.fromEntries(INHERITED.map((name) => [name, process.env[name]]));
    const env = { ...inherited, ...profile.env, ...settings };
    this.#changes = changes;
    this.#child = spawn(profile.command, profile.args, {
      cwd: profile.cwd,
      env,
      stdio: ["ignore", "pipe", "pipe"],
    });
    const record = (text: string) => {
      this.log = (this.log.length > 2 * LOG_CHARACTERS ? this.log.slice(-LOG_CHARACTERS) : this.log) + text;
      changes.notify();
    };
    for (const stream of [this.#child.stdout, this.#child.stderr])
      stream?.setEncoding("utf8").on("data", record);
    this.#child.on("error", ({ message }) => record(message));
    this.#child.once("close", (status, signal) => {
      this.ending = signal ?? status ?? 0;
      changes.notify();
    });
  }

  /** Stops reading its log, or goes on. */
  readLog(reads: boolean): void {
    for (const stream of [this.#child.stdout, this.#child.stderr]) stream?.[reads ? "resume" : "pause"]();
  }

  signal(signal: NodeJS.Signals): void {
    this.#child.kill(signal);
  }

  async ended(): Promise<number | string | undefined> {
    await this.#changes.until("the program to exit", () => this.ending !== undefined);
    return this.ending;
  }

  stop(): Promise<number | string | undefined> {
    this.signal("SIGTERM");
    return this.ended();
  }

  /** Repeats SIGTERM until the program ends, since a signal that comes right after another may not count. */
  async forceStop(): Promise<number | string | undefined> {
    const repeat = setInterval(() => this.signal("SIGTERM"), REPEAT_SIGNAL_MS);
    return this.stop().finally(() => clearInterval(repeat));
  }

  logs(text: string): Promise<unknown> {
    return this.#changes.until(`"${text}" in the log`, () => this.log.includes(text));
  }

  /** Resident megabytes, now or at their highest. Only Linux tells. */
  memory(when: "now" | "peak"): number | undefined {
    const status = this.#fromProc((folder) => readFileSync(`${folder}/status`, "latin1"));
    const kilobytes = status?.match(when === "now" ? /VmRSS:\s*(\d+)/ : /VmHWM:\s*(\d+)/)?.[1];
    return kilobytes ? (Number(kilobytes) * 1024) / 1e6 : undefined;
  }

  /** The processor time of the program itself, without its function. Only Linux tells. */
  cpuMs(): number | undefined {
    const stat = this.#fromProc((folder) => readFileSync(`${folder}/stat`, "latin1"));
    const [user, system] = stat?.slice(stat.lastIndexOf(")")).split(" ").slice(12) ?? [];
    return stat ? (Number(user) + Number(system)) * MS_PER_TICK : undefined;
  }

  descriptors(): number | undefined {
    return this.#fromProc((folder) => readdirSync(`${folder}/fd`).length);
  }

  #fromProc<T>(read: (folder: string) => T): T | undefined {
    try {
      return read(`/proc/${this.#child.pid}`);
    } catch {
      return undefined;
    }
  }
}
