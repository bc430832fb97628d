import { join } from "node:path";
import { expectReadmeExampleToRun } from "@shimmy/tooling/testing";
import { test } from "vitest";

test("the README's example prints the output that the README shows", () =>
  expectReadmeExampleToRun(join(import.meta.dirname, "..")));
