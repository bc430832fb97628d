// The project's end-to-end tests: shimtest's conformance suite, run against apps/shimmy/dist/shimmy.js.
import { join } from "node:path";
import { testConformance } from "../test/conformance.ts";
import { readProfiles } from "./profile.ts";

testConformance(readProfiles([join(import.meta.dirname, "../profiles/shimmy.json")])[0]);
