import type { Profile } from "../profile.ts";
import type { Transport } from "../transports.ts";
import { Fixture } from "./fixture.ts";

/** Why a test failed. */
export interface Failure {
  readonly message: string;
  /** The last lines that the program under test logged. */
  readonly log: string;
}

const FAILURE_LOG_LINES = 12;
const MAX_LOG_LINE_LENGTH = 300;
const activeFixtures = new Set<Fixture>();
let interrupted = false;

/**
 * Calls `run` with a new fixture for the program that `profile` describes, and then disposes of the fixture.
 * If `run` throws or exceeds `timeoutMs`, the result has a `failure`. A long `run` can call `resetTimeout`
 * whenever it makes progress. `measurements` holds the figures that `run` recorded for the report.
 */
export async function withFixture(
  profile: Profile,
  transport: Transport,
  timeoutMs: number,
  run: (fixture: Fixture, resetTimeout: () => void) => Promise<void>,
): Promise<{ failure?: Failure; measurements: string[] }> {
  // After an interrupt, a new fixture would never be cleaned up, so wait here until the process exits.
  if (interrupted) await new Promise(() => {});
  const fixture = await Fixture.create(profile, transport);
  activeFixtures.add(fixture);
  // The interrupt may also have come while the fixture was being created.
  if (interrupted) await fixture.dispose().then(() => new Promise(() => {}));
  let timer: NodeJS.Timeout | undefined;
  const timeout = new Promise<never>((_, reject) => {
    const pendingWaits = () => fixture.waiter.pendingDescriptions.join(", and for ") || "the program";
    timer = setTimeout(() => reject(new Error(`gave up waiting for ${pendingWaits()}`)), timeoutMs);
  });
  try {
    await Promise.race([run(fixture, () => timer?.refresh()), timeout]);
    return { measurements: fixture.measurements };
  } catch (error) {
    const lines = fixture.log.trimEnd().split("\n").slice(-FAILURE_LOG_LINES);
    const log = lines.map((line) => line.slice(0, MAX_LOG_LINE_LENGTH)).join("\n");
    return { failure: { message: (error as Error).message, log }, measurements: fixture.measurements };
  } finally {
    clearTimeout(timer);
    // `run` may still be going after a timeout, and its calls to `resetTimeout` must not restart the timer.
    timer = undefined;
    await fixture.dispose();
    activeFixtures.delete(fixture);
  }
}

/** Disposes of every active fixture, and prevents new ones. Call it when shimtest is interrupted. */
export function disposeAllFixtures(): Promise<unknown> {
  interrupted = true;
  return Promise.all([...activeFixtures].map((fixture) => fixture.dispose()));
}
