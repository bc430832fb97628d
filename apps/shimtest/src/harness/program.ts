import { type ChildProcess, spawn } from "node:child_process";
import { readFileSync } from "node:fs";
import type { Profile } from "../profile.ts";
import { countDescriptors, descendantsOf, readMegabytes, readProc } from "./proc.ts";
import type { Waiter } from "./waiter.ts";

/** How many characters are kept when the log is trimmed. */
const TRIMMED_LOG_LENGTH = 4 * 2 ** 20;
const REPEAT_SIGNAL_MS = 100;
/** Linux reports CPU time in /proc in hundredths of a second. */
const MS_PER_CLOCK_TICK = 10;
/**
 * The only environment variables that the program inherits. The program could read any other variable as a
 * setting, which would affect the test.
 */
const INHERITED_VARIABLES = ["PATH", "HOME", "LANG", "SystemRoot"];

/** A running instance of the program under test. */
export class Program {
  /** The program's combined stdout and stderr. The oldest text is dropped when the log grows too long. */
  log = "";
  /** The exit status, the name of the signal that killed the program, or undefined while the program runs. */
  exitStatus: number | string | undefined;
  readonly #child: ChildProcess;
  readonly #waiter: Waiter;

  /**
   * Starts the program. `settings` are environment variables that override the profile's. `waiter` is
   * notified when the program prints or exits.
   */
  constructor(profile: Profile, settings: Readonly<Record<string, string>>, waiter: Waiter) {
    const inherited = Object.fromEntries(INHERITED_VARIABLES.map((name) => [name, process.env[name]]));
    const env = { ...inherited, ...profile.env, ...settings };
    this.#waiter = waiter;
    this.#child = spawn(profile.command, profile.args, {
      cwd: profile.cwd,
      env,
      stdio: ["ignore", "pipe", "pipe"],
    });
    const appendToLog = (text: string) => {
      // Trimming waits until the log has doubled, so that the log is not copied on every write.
      if (this.log.length > 2 * TRIMMED_LOG_LENGTH) this.log = this.log.slice(-TRIMMED_LOG_LENGTH);
      this.log += text;
      waiter.notify();
    };
    for (const stream of [this.#child.stdout, this.#child.stderr])
      stream?.setEncoding("utf8").on("data", appendToLog);
    this.#child.on("error", ({ message }) => appendToLog(message));
    this.#child.once("close", (status, signal) => {
      this.exitStatus = signal ?? status ?? 0;
      waiter.notify();
    });
  }

  /** Stops reading the program's output, as a stalled log collector would. */
  pauseLog(): void {
    this.#child.stdout?.pause();
    this.#child.stderr?.pause();
  }

  resumeLog(): void {
    this.#child.stdout?.resume();
    this.#child.stderr?.resume();
  }

  signal(signal: NodeJS.Signals): void {
    this.#child.kill(signal);
  }

  async waitForExit(): Promise<number | string | undefined> {
    await this.#waiter.until("the program to exit", () => this.exitStatus !== undefined);
    return this.exitStatus;
  }

  /** Sends SIGTERM, and resolves to the exit status. */
  stop(): Promise<number | string | undefined> {
    this.signal("SIGTERM");
    return this.waitForExit();
  }

  /**
   * Stops the program without a graceful shutdown. That requires two SIGTERMs, but the program may ignore a
   * signal that closely follows another, so SIGTERM is repeated until the program exits.
   */
  async forceStop(): Promise<number | string | undefined> {
    const repeat = setInterval(() => this.signal("SIGTERM"), REPEAT_SIGNAL_MS);
    return this.stop().finally(() => clearInterval(repeat));
  }

  /** Resolves once the log contains `text`. */
  waitForLog(text: string): Promise<unknown> {
    return this.#waiter.until(`"${text}" in the log`, () => this.log.includes(text));
  }

  /** Returns the first line of the log that contains `text`. */
  findLogLine(text: string): string | undefined {
    return this.log.split("\n").find((line) => line.includes(text));
  }

  /** The current or peak resident memory in megabytes. This is undefined except on Linux. */
  memoryMb(when: "now" | "peak"): number | undefined {
    return readMegabytes(this.#child.pid, "status", when === "now" ? "VmRSS" : "VmHWM");
  }

  /**
   * The total proportional set size (PSS) of the program's descendants in megabytes. PSS divides each shared
   * page between the processes that use the page, so no page is counted twice. This works only on Linux.
   */
  workerMemoryMb(): number {
    return descendantsOf(this.#child.pid)
      .map((pid) => readMegabytes(pid, "smaps_rollup", "Pss") ?? 0)
      .reduce((sum, megabytes) => sum + megabytes, 0);
  }

  /** The CPU time that the program has used, excluding its workers. This is undefined except on Linux. */
  cpuMs(): number | undefined {
    const stat = readProc(this.#child.pid, (folder) => readFileSync(`${folder}/stat`, "latin1"));
    // The user and system CPU times are the 12th and 13th fields after the command name. That name is in
    // parentheses, and may contain spaces.
    const [user, system] = stat?.slice(stat.lastIndexOf(")")).split(" ").slice(12) ?? [];
    return stat ? (Number(user) + Number(system)) * MS_PER_CLOCK_TICK : undefined;
  }

  /** The number of open file descriptors. This is undefined except on Linux. */
  openDescriptors(): number | undefined {
    return countDescriptors(this.#child.pid);
  }
}
