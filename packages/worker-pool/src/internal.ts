// The entry point `@shimmy/worker-pool/internal`, which is only for the `shimmy` command.

export { findOnPath } from "./process/locate.ts";
export { MS_PER_TICK, readProcess } from "./process/proc.ts";
export { runWatchdog, watchdog } from "./process/watchdog.ts";
