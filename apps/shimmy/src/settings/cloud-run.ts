// Google Cloud Run sends its requests to the port in the variable PORT. shimmy reads PORT only there, because
// elsewhere it may be meant for the evaluation function. The variable K_SERVICE identifies Cloud Run.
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
