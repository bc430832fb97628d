import { findTransport } from "@shimmy/transports";
import type { Settings } from "../../settings/settings.ts";
import type { LocalClient, LocalRequest } from "../local-client.ts";
import type { EventRecorder } from "./event-recorder.ts";
import type { Finding } from "./findings.ts";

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
}

/** Whether calls and replies travel on the function's stdin and stdout. */
export function usesStdio(settings: Settings): boolean {
  // stdio is the only RPC transport that has no address.
  return settings.interface === "rpc" && !findTransport(settings["rpc-transport"]).address;
}
