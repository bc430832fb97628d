// The stored files that need Python. src/released-files.test.ts tests the others.
import { isMissing } from "@shimmy/tooling/testing";
import { test } from "vitest";
import { expectInitFolderToWork, STORED_FILES } from "../test/released/stored-files.ts";

test.skipIf(isMissing("python3", "--version")).each(STORED_FILES)(
  "the Python function from `shimmy init` in %s passes its tests, and serves",
  (release) => expectInitFolderToWork(release, "python"),
);
