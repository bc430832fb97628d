import { beforeEach, expect, test, vi } from "vitest";
import { recordEvents } from "../../test/record-events.ts";
import { connectToFork } from "../process/forked-child.ts";
import { ForkServer } from "./fork-server.ts";
import { RpcProcess } from "./rpc-process.ts";

const PIPE_INODE = 42;

vi.mock("./rpc-process.ts", () => ({ RpcProcess: vi.fn() }));
vi.mock("../process/forked-child.ts", () => ({ connectToFork: vi.fn() }));
vi.mock("node:fs", async (original) => ({ ...(await original()), statSync: () => ({ ino: PIPE_INODE }) }));
beforeEach(() => void vi.mocked(connectToFork).mockImplementation((fork) => fork));

/** Creates a fork server with fake parents. A fork's pid is the number of its parent, counting from 1. */
function setUp(mode = "auto", report = {}) {
  const parents = [];
  class FakeParent {
    usable = true;
    steps = [];
    replies = {
      "shimmy/prepare-to-fork": { result: { pipe: { inode: PIPE_INODE }, unsafeReason: null, ...report } },
      "shimmy/fork": { result: { pid: parents.push(this) } },
      "shimmy/kill-fork": { result: {} },
    };
    async start() {}
    stopMonitoring() {}
    kill() {
      this.usable = false;
      this.steps.push("kill");
    }
    stop = async () => this.steps.push("stop");
    async call({ method }) {
      this.steps.push(method);
      return this.replies[method] && { bytes: Buffer.from(JSON.stringify(this.replies[method])) };
    }
  }
  vi.mocked(RpcProcess).mockImplementation(FakeParent);
  const { events, emit } = recordEvents();
  const server = new ForkServer({ config: { emit, runner: { fork: mode } } });
  return { parents, events, server, fork: () => server.fork({}, new AbortController().signal) };
}

test("workers that start together share one parent", async () => {
  const { fork, events } = setUp();
  expect(await Promise.all([fork(), fork()])).toMatchObject([{ pid: 1 }, { pid: 1 }]);
  expect(events).toEqual([]);
});

test.each([
  ["auto", { unsafeReason: "it has a thread" }],
  ["on", { pipe: { inode: PIPE_INODE + 1 } }],
])("in the mode %s, a parent that reports %j is stopped and never forked", async (mode, report) => {
  const { fork, parents, events } = setUp(mode, report);
  expect([await fork(), await fork()]).toEqual([undefined, undefined]);
  expect(parents.map(({ steps }) => steps)).toEqual([["shimmy/prepare-to-fork", "stop"]]);
  expect(events).toMatchObject([{ code: "NOT_FORKED" }]);
});

test("forcing an unsafe fork warns of wrong marks", async () => {
  const { fork, events } = setUp("on", { unsafeReason: "it has a thread" });
  expect(await fork()).toMatchObject({ pid: 1 });
  expect(events).toMatchObject([{ code: "UNSAFE_FORK", message: expect.stringContaining("wrong marks") }]);
});

// After SIGTERM, a fork could mark the truncated output of a student's program.
test("a parent that does not answer is killed before it is stopped, and the next one is checked again", async () => {
  const { fork, parents } = setUp();
  await fork();
  parents[0].replies = {};
  expect(await fork()).toMatchObject({ pid: 2 });
  expect(parents[0].steps.find((step) => !step.startsWith("shimmy/"))).toBe("kill");
  expect(parents[1].steps).toEqual(["shimmy/prepare-to-fork", "shimmy/fork"]);
});

test("a fork that cannot be reached is killed, and its parent's other forks are left alone", async () => {
  const { fork, parents } = setUp();
  await fork();
  vi.mocked(connectToFork).mockImplementationOnce(() => {
    throw new Error("EMFILE");
  });
  await expect(fork()).rejects.toThrow("could not be connected to (EMFILE)");
  expect(parents[0].steps.at(-1)).toBe("shimmy/kill-fork");
  expect(await fork()).toMatchObject({ pid: 1 });
});

test("a closed server starts no parent", async () => {
  const { fork, server, parents } = setUp();
  await server.close();
  await expect(fork()).rejects.toThrow("was stopped");
  expect(parents).toEqual([]);
});
