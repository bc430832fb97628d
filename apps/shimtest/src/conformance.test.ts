// The project's end-to-end tests: the conformance suite, run against the bundled shimmy.
import { join } from "node:path";
import { testConformance } from "../test/conformance.ts";
import { readProfiles } from "./profile.ts";

testConformance(readProfiles([join(import.meta.dirname, "../profiles/shimmy.json")])[0]);
