import { BINARY } from "@shimmy/tooling/testing";
import { testConformance } from "../test/conformance.ts";

// PATH has no Node on it, which proves that the binary needs none. The test function is started by its full
// path.
const env = { PATH: import.meta.dirname };
testConformance({ name: "binary", command: BINARY, args: [], env, cwd: import.meta.dirname, skip: {} });
