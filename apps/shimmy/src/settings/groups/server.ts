import type { Setting } from "../setting.ts";
import * as types from "../value-types.ts";

export const SERVER_SETTINGS = {
  host: {
    envVar: "HTTP_HOST",
    short: "H",
    type: types.text("HOST"),
    default: "0.0.0.0",
    description: "The address to listen on.",
  },
  port: {
    envVar: "HTTP_PORT",
    short: "P",
    type: types.integer(0, 65_535),
    default: "8080",
    defaultDescription: "8080, or the PORT variable on Cloud Run",
    description: "The port to listen on. With 0, shimmy picks a free port and logs its number.",
  },
  h2c: {
    envVar: "HTTP_H2C",
    type: types.boolean,
    default: "off",
    description: "Also serve HTTP/2 without TLS, on the same port as HTTP/1.1.",
  },
  "auth-key": {
    envVar: "AUTH_KEY",
    short: "k",
    type: types.authKey,
    description: "Require this key in the api-key header or as a bearer token.",
  },
  "shutdown-delay": {
    envVar: "SHUTDOWN_DELAY",
    type: types.duration,
    default: "0s",
    description:
      "How long to keep serving after a stop signal. Meanwhile /ready returns 503, so that a load balancer can take shimmy out of rotation.",
  },
  record: {
    envVar: "RECORD_FILE",
    type: types.text("FILE"),
    description: "Append each evaluation and its mark to this file, which will then hold students' work.",
  },
  "record-max-size": {
    envVar: "RECORD_MAX_SIZE",
    type: types.byteSizeOrUnlimited({ min: "1B" }),
    default: "1GiB",
    description: "The size at which the record stops growing. 0 means no limit.",
  },
  "lambda-proxy-source": {
    envVar: "LAMBDA_PROXY_SOURCE",
    type: types.choice(["API_GW_V1", "API_GW_V2", "ALB"]),
    description:
      "Has no effect, because shimmy detects whether each Lambda event came from API Gateway or from a load balancer. Accepted for compatibility with the Go shim, which shimmy replaces.",
  },
} satisfies Record<string, Setting>;
