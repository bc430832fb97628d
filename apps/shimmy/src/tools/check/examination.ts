import type { Settings } from "../../settings/settings.ts";
import type { Caller, Request } from "../caller.ts";
import type { Finding } from "./findings.ts";
import type { Witness } from "./witness.ts";

export interface Examination {
  readonly settings: Settings;
  readonly caller: Caller;
  readonly witness: Witness;
  readonly sample: Record<string, unknown>;
  /** As it was written. Absent if the sample is made up. */
  readonly given: Request | undefined;
  report(finding: Finding): void;
}

export const isOnStdio = (settings: Settings) =>
  settings.interface === "rpc" && settings["rpc-transport"] === "stdio";
