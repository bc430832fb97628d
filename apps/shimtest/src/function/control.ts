import { EventEmitter, once } from "node:events";
import { connect } from "node:net";
import { createInterface } from "node:readline";
import type { Instruction, Report, Traits } from "./orders.ts";

export interface Control {
  readonly path: string;
  report(report: Report): void;
  traits(): Promise<Traits>;
  released(): Promise<unknown>;
}

/** The function's own line to the suite, which goes around the program under test. */
export function connectToSuite(path: string): Control {
  const heard = new EventEmitter();
  // So that no process outlives the suite, whatever the program under test does.
  const socket = connect(path).on("close", () => process.exit(70));
  createInterface({ input: socket })
    .on("error", () => {})
    .on("line", (line) => {
      const instruction: Instruction = JSON.parse(line);
      if (instruction === "die") process.kill(process.pid, "SIGKILL");
      else if (instruction === "release") heard.emit("release");
      else heard.emit("traits", instruction.traits);
    });
  return {
    path,
    report: (report) => void socket.write(`${JSON.stringify(report)}\n`),
    traits: async () => (await once(heard, "traits"))[0],
    released: () => once(heard, "release"),
  };
}
