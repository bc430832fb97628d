import { join } from "node:path";
import { expectReadmeExampleToRun } from "@shimmy/tooling/testing";
import { test } from "vitest";

test("the README's example prints what the README says", () =>
  expectReadmeExampleToRun(join(import.meta.dirname, "..")));
