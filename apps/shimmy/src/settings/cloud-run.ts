// Google Cloud Run sends its requests to the port in the variable PORT. shimmy reads PORT only on Cloud Run,
// because elsewhere PORT may be meant for the evaluation function. Cloud Run is detected by the variable
// K_SERVICE, which it sets for every service.
import { SERVER_SETTINGS } from "./groups/server.ts";
import type { Environment } from "./setting.ts";

/** Returns the name of the environment variable that sets the port if `--port` is not given. */
export function portVariable(env: Environment): string {
  const { envVar } = SERVER_SETTINGS.port;
  return env.K_SERVICE && !env[envVar] ? "PORT" : envVar;
}

/** Whether Cloud Run sends its requests to this port. */
export function isCloudRunPort(port: number, env: Environment): boolean {
  return Boolean(env.K_SERVICE) && Number(env.PORT) === port;
}
