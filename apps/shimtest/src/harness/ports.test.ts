import { expect, test } from "vitest";
import { pickPort } from "./ports.ts";

test("pickPort never runs out of ports, and does not repeat a recent port", () => {
  // pickPort chooses from 22,000 ports, and remembers the last 5,000. If it never forgot a port, it would
  // run out before 30,000 picks, and loop forever.
  const ports = Array.from({ length: 30_000 }, pickPort);
  expect(new Set(ports.slice(-5000)).size).toBe(5000);
});
