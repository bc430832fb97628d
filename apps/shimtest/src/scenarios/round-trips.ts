import { WIRES } from "../features.ts";
import { describe, expectResult, expectSame, expectThat } from "../harness/expect.ts";
import type { Scenario } from "./scenario.ts";

const SIZES = { "8 B": 8, "4 KB": 4000, "4 MB": 4_000_000 };
/** A plain parse and stringify changes every one of these. */
const FRAGILE = '{"2":2.0,"1":9007199254740993,"__proto__":{"b":1e2,"a":-0.0}}';

function graph(depth: number): unknown {
  return depth === 0 ? "leaf" : depth % 2 ? [depth, graph(depth - 1)] : { node: graph(depth - 1) };
}

function roundTrip(name: string, value: () => unknown): Scenario {
  return {
    name,
    wires: WIRES,
    async run(trial) {
      await trial.start();
      const sent = value();
      expectResult(await trial.client.evaluate(sent, sent, { echo: true }), { is_correct: true, echo: sent });
      expectResult(await trial.client.evaluate(sent, "other", { echo: true }), {
        is_correct: false,
        echo: sent,
      });
    },
  };
}

export const roundTrips: Scenario[] = [
  ...Object.entries(SIZES).map(([name, bytes]) => roundTrip(name, () => 'é"\n\\x²'.repeat(bytes / 8))),
  roundTrip("a graph nested 100 deep", () => graph(100)),
  {
    name: "numbers and key order reach the function unchanged",
    wires: ["stdio", "file"],
    async run(trial) {
      await trial.start();
      const direct = await trial.client.post(`{"response":${FRAGILE},"answer":1,"params":{"verbatim":true}}`);
      const received = String(expectResult(direct).received);
      expectThat(received.includes(FRAGILE), `the function received ${received}`);
    },
  },
  {
    name: "numbers and key order come back unchanged",
    wires: ["stdio", "file"],
    async run(trial) {
      await trial.start();
      const result = `{"is_correct":false,"extra":${FRAGILE}}`;
      const answer = await trial.client.evaluate("a", "b", { result });
      expectThat(answer.text.includes(result), `expected ${result}, got ${describe(answer)}`);
    },
  },
  {
    name: "eval, preview and healthcheck",
    wires: WIRES,
    async run(trial) {
      const { client } = trial;
      await trial.start();
      const answers = [
        await client.command("eval", { response: "x", answer: "x" }),
        await client.command("preview", { response: "x" }),
        await client.command("healthcheck", {}),
      ] as const;
      expectResult(answers[0], { is_correct: true, feedback: "from the function" });
      expectResult(answers[1], { preview: { echo: "x" } });
      expectResult(answers[2], { tests_passed: true });
      const commands = answers.map(({ command }) => command);
      expectSame("the commands", commands, ["eval", "preview", "healthcheck"]);
    },
  },
  {
    name: 'the responses "", 0, false and [] are marked',
    async run(trial) {
      await trial.start();
      for (const value of ["", 0, false, []]) {
        expectResult(await trial.client.evaluate(value, value, { echo: true }), {
          is_correct: true,
          echo: value,
        });
      }
    },
  },
];
