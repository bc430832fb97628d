import { findTransport } from "@shimmy/transports";
import type { Settings } from "../../settings/settings.ts";
import type { LocalClient, LocalRequest } from "../local-client.ts";
import type { EventRecorder } from "./event-recorder.ts";
import type { Finding } from "./findings.ts";

/** A request with which the function is tested. */
export interface Sample {
  /** What findings call it, such as "the sample" or "class.jsonl:3". */
  readonly name: string;
  readonly request: LocalRequest;
  readonly value: Record<string, unknown>;
  /** True if the user gave no sample, so the function may reasonably reject this one. */
  readonly isGenerated: boolean;
}

/** What every step of `shimmy check` works with. */
export interface CheckContext {
  readonly settings: Settings;
  readonly client: LocalClient;
  readonly events: EventRecorder;
  /** Every check uses this sample. The others are only evaluated, once each. */
  readonly sample: Sample;
  readonly otherSamples: readonly Sample[];
  report(finding: Finding): void;
}

/** Whether calls and replies travel on the function's stdin and stdout. */
export function usesStdio(settings: Settings): boolean {
  return settings.interface === "rpc" && !findTransport(settings["rpc-transport"]).address;
}
