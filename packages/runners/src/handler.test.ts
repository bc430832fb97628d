import { mkdirSync, realpathSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { temporaryFolder } from "@shimmy/tooling/testing";
import { expect, test } from "vitest";
import { discoverHandler, HandlerError, resolveHandler } from "./handler.ts";

function createFolder(...files) {
  const folder = realpathSync(temporaryFolder());
  for (const file of files) {
    mkdirSync(dirname(join(folder, file)), { recursive: true });
    writeFileSync(join(folder, file), "");
  }
  return folder;
}

test.each([
  ["grade.py", "python", "grade.py", undefined],
  ["app/grade.ts:mark", "javascript", "app/grade.ts", "mark"],
  ["app.grade:mark", "python", "app/grade.py", "mark"],
])("%s names one file and one function", (text, language, file, name) => {
  const folder = createFolder("grade.py", "app/grade.py", "app/grade.ts");
  expect(resolveHandler(text, folder)).toEqual({ language, file: join(folder, file), name });
});

test.each(["grades.py", "evaluation.py:", "app/evaluation"])(
  "%s does not fall back to another file",
  (text) => {
    const folder = createFolder("evaluation.py", "app/evaluation.py");
    expect(() => resolveHandler(text, folder)).toThrow(HandlerError);
  },
);

test("a TypeScript handler is found before its compiled copy, which may be stale", () => {
  expect(discoverHandler(createFolder("evaluation.js", "evaluation.ts"))).toBe("evaluation.ts");
});
