// Runs shimtest's conformance suite against shimmy's standalone executable.
import { BINARY } from "@shimmy/tooling/testing";
import { testConformance } from "../test/conformance.ts";

// PATH lists only this folder, which has no `node` in it, to prove that the executable does not need Node.
// The suite's evaluation function does need Node, but is started with Node's full path.
const env = { PATH: import.meta.dirname };
testConformance({ name: "binary", command: BINARY, args: [], env, cwd: import.meta.dirname, skip: {} });
