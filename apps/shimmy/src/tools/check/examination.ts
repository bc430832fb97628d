import type { Settings } from "../../settings/settings.ts";
import type { LocalClient, LocalRequest } from "../local-client.ts";
import type { Finding } from "./findings.ts";
import type { Witness } from "./witness.ts";

export interface Examination {
  readonly settings: Settings;
  readonly caller: LocalClient;
  readonly witness: Witness;
  readonly sample: Record<string, unknown>;
  /** As it was written. Absent if the sample is made up. */
  readonly given: LocalRequest | undefined;
  report(finding: Finding): void;
}

export const isOnStdio = (settings: Settings) =>
  settings.interface === "rpc" && settings["rpc-transport"] === "stdio";
