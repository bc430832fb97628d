import { expect, test } from "vitest";
import { pickPort } from "./ports.ts";

test("a long run can pick more ports than the range holds, and recent ports are all different", () => {
  const ports = Array.from({ length: 30_000 }, pickPort);
  expect(new Set(ports.slice(-5000)).size).toBe(5000);
});
