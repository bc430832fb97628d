// The step of `shimmy check` that reports whether `shimmy_eval.run_program` can isolate programs here.
import { json } from "@shimmy/protocol/internal";
import type { CheckContext } from "./context.ts";
import { notChecked } from "./findings.ts";

const TOPIC = "isolation";

/** The reply to `shimmy/check-programs`. It is empty if the handler has not imported `shimmy_eval`. */
interface Report {
  readonly canRun?: boolean;
  readonly problem?: string | null;
}

export async function checkPrograms({ settings, client, report }: CheckContext): Promise<void> {
  if (settings.resolvedHandler?.language !== "python") return;
  const { pool } = client.host.current;
  const session = pool.openSession({ requestId: "check", signal: new AbortController().signal });
  try {
    const { bytes } = await session.call("shimmy/check-programs", [json.from({})]);
    const { canRun, problem }: Report = JSON.parse(Buffer.from(bytes).toString()).result;
    if (problem) report({ topic: TOPIC, level: canRun ? "warning" : "fault", message: problem });
    else if (canRun)
      report({ topic: TOPIC, level: "ok", message: "run_program fully isolates programs here" });
  } catch {
    report(notChecked(TOPIC, "the function did not reply"));
  } finally {
    session.close();
  }
}
