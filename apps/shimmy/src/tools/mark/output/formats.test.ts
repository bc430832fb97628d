import { expect, test } from "vitest";
import { chooseEncoder } from "./formats.ts";

test("JSON Lines output keeps every cell when columns share a name", () => {
  const isJsonInput = false;
  const isFile = true;
  const createEncoder = chooseEncoder("out.jsonl", isJsonInput);
  const encoder = createEncoder(["note", "note", "note_2"], isFile);
  const line = encoder.encode([["a", "b", "c"].map((text) => ({ text }))]);
  // The second `note` would become `note_2`, but that name is taken, so it gets another suffix.
  expect(JSON.parse(line)).toEqual({ note: "a", note_2_2: "b", note_2: "c" });
});
