import { BINARY } from "@shimmy/tooling/testing";
import { testConformance } from "../test/conformance.ts";

// The test function is started by its full path, so nothing needs a Node on PATH.
const env = { PATH: import.meta.dirname };
testConformance({ name: "binary", command: BINARY, args: [], env, cwd: import.meta.dirname, skip: {} });
