import { expect, test } from "vitest";
import { chooseEncoder } from "./formats.ts";

test("JSON Lines output keeps every cell when columns share a name", () => {
  const encoder = chooseEncoder("out.jsonl", false)(["note", "note", "note_2"], true);
  const line = encoder.encode([["a", "b", "c"].map((text) => ({ text }))]);
  expect(JSON.parse(line)).toEqual({ note: "a", note_2_2: "b", note_2: "c" });
});
