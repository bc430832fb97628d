// The step of `shimmy check` that tests whether a Python handler's workers can safely be forked.
import { setTimeout as sleep } from "node:timers/promises";
import { json } from "@shimmy/protocol/internal";
import type { Settings } from "../../settings/settings.ts";
import { startLocalClient } from "../local-client.ts";
import { type CheckContext, specForCheck } from "./context.ts";
import { type Finding, notChecked } from "./findings.ts";

const TOPIC = "forking";
const MAX_LISTED_GLOBALS = 20;
/** A name that is made from the clock usually changes once a second. */
const CLOCK_TICK_MS = 1000;
const ADVICE =
  "If a call writes to a file of that name, make the name in each call, or set --handler-fork off.";

export async function checkForking({ settings, events, report }: CheckContext): Promise<void> {
  if (
    settings.resolvedHandler?.language !== "python" ||
    settings["handler-fork"] === "off" ||
    settings.sandbox
  )
    return;
  const declined = events.all("notice").find(({ code }) => code === "NOT_FORKED");
  const forced = events.all("warning").find(({ code }) => code === "UNSAFE_FORK");
  if (declined) report({ topic: TOPIC, level: "note", message: declined.message });
  else if (forced) report({ topic: TOPIC, level: "warning", message: forced.message });
  else for (const finding of await compareGlobals(settings)) report(finding);
}

/**
 * The fork server cannot see every way of making a name unique, but a unique name differs between imports.
 * This runs even on a system that never forks, because the function is usually deployed on Linux.
 */
async function compareGlobals(settings: Settings): Promise<Finding[]> {
  const first = await readGlobalStrings(settings);
  await sleep(CLOCK_TICK_MS);
  const second = first && (await readGlobalStrings(settings));
  if (!first || !second) return [notChecked(TOPIC, "the handler could not be imported again")];
  const names = Object.keys(first).filter((name) => name in second && first[name] !== second[name]);
  if (names.length === 0)
    return [{ topic: TOPIC, level: "ok", message: "found nothing that forks must not share" }];
  return names.slice(0, MAX_LISTED_GLOBALS).map((name) => ({
    topic: TOPIC,
    level: "warning",
    message: `${name} differs between two imports, but forked workers all get the same value`,
    advice: ADVICE,
  }));
}

/** Imports and warms up the handler in a new process. Resolves to a checksum of each global string, by name. */
async function readGlobalStrings(settings: Settings): Promise<Record<string, number> | undefined> {
  const client = await startLocalClient(
    specForCheck(settings, {
      pool: { runner: { fork: "off", usesExtraDescriptors: false } },
      // Text that is joined from a set would otherwise differ too, which does no harm.
      variables: [["PYTHONHASHSEED", "0"]],
    }),
  );
  const { pool } = client.host.current;
  const session = pool.openSession({ requestId: "check", signal: new AbortController().signal });
  try {
    const { bytes } = await session.call("shimmy/global-strings", [json.from({})]);
    return JSON.parse(Buffer.from(bytes).toString()).result;
  } catch {
    return undefined;
  } finally {
    session.close();
    await client.close();
  }
}
