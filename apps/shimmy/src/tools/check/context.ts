import { findTransport } from "@shimmy/transports";
import { type FunctionSpec, functionSpec, type SpecOverrides } from "../../runtime/function-spec.ts";
import type { Settings } from "../../settings/settings.ts";
import type { LocalClient, LocalRequest } from "../local-client.ts";
import type { EventRecorder } from "./event-recorder.ts";
import type { Finding } from "./findings.ts";

const MAX_STOP_TIMEOUT_MS = 5000;

/** A request that `shimmy check` sends to test the evaluation function. */
export interface Sample {
  /** The sample's name in the report, such as "the sample" or "class.jsonl:3". */
  readonly name: string;
  readonly request: LocalRequest;
  /** The request's body, parsed. */
  readonly value: Record<string, unknown>;
  /**
   * Whether `shimmy check` generated the sample because it found none. The function may reasonably reject a
   * generated sample.
   */
  readonly isGenerated: boolean;
}

/** What every step of `shimmy check` works with. */
export interface CheckContext {
  readonly settings: Settings;
  readonly client: LocalClient;
  readonly events: EventRecorder;
  /** The first sample. Steps that need only one sample use this one. */
  readonly sample: Sample;
  /** The remaining samples, each of which is evaluated just once. */
  readonly otherSamples: readonly Sample[];
  report(finding: Finding): void;
  hasFaults(): boolean;
}

/** Describes the function as the checks run it. */
export function specForCheck(settings: Settings, overrides: SpecOverrides = {}): FunctionSpec {
  // The checks use one worker process with no limit on its number of requests, so that a restart can be
  // blamed on the function.
  const pool = {
    minWorkers: 1,
    maxWorkers: 1,
    maxRequests: Number.POSITIVE_INFINITY,
    // The timeout is capped so that the check ends quickly. A timeout of 0 becomes the maximum, because
    // `checkStop` must give the worker time to exit when asked.
    stopTimeout: Math.min(settings["worker-stop-timeout"] || MAX_STOP_TIMEOUT_MS, MAX_STOP_TIMEOUT_MS),
  };
  return functionSpec(settings, { ...overrides, pool: { ...pool, ...overrides.pool } });
}

/** Whether calls and replies travel on the function's stdin and stdout. */
export function usesStdio(settings: Settings): boolean {
  // stdio is the only RPC transport that has no address.
  return settings.interface === "rpc" && !findTransport(settings["rpc-transport"]).address;
}
