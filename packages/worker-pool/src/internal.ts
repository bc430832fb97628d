// The entry point `@shimmy/worker-pool/internal`, which is only for the `shimmy` command.
export { runWatchdog, watchdog } from "./process/watchdog.ts";
