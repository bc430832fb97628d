import type { PoolEvent } from "@shimmy/worker-pool";

type EventOfType<Type> = Extract<PoolEvent, { type: Type }>;

const MAX_EVENTS = 1000;
const MAX_OUTPUT_LINES = 6;

/**
 * Matches a stack frame in Node's own code. Node ends a crash report with such frames, which would push the
 * error message out of the few lines that are shown.
 */
export const isNodeStackFrame = (line: string) => /^\s+at .*\bnode:\w/.test(line);

/** Records the worker pool's events, from which `check` learns how the function behaves. */
export class EventRecorder {
  hasPrintedToStdout = false;
  readonly #events: PoolEvent[] = [];
  #recentOutput: string[] = [];

  record(event: PoolEvent): void {
    if (event.type !== "output") {
      if (this.#events.length < MAX_EVENTS) this.#events.push(event);
      return;
    }
    this.hasPrintedToStdout ||= event.stream === "stdout";
    if (!isNodeStackFrame(event.line))
      this.#recentOutput = [...this.#recentOutput, event.line].slice(-MAX_OUTPUT_LINES);
  }

  all<Type extends PoolEvent["type"]>(type: Type): EventOfType<Type>[] {
    return this.#events.filter((event): event is EventOfType<Type> => event.type === type);
  }

  last<Type extends PoolEvent["type"]>(type: Type): EventOfType<Type> | undefined {
    return this.all(type).at(-1);
  }

  /** Returns the last few lines that the function has printed since the previous call of this method. */
  takeOutput(): string[] {
    return this.#recentOutput.splice(0);
  }
}
