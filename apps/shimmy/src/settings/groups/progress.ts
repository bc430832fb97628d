import type { Setting } from "../setting.ts";
import * as types from "../value-types.ts";

/**
 * While it works on a request, the evaluation function can post progress events to the "sidecar", a loopback
 * server inside shimmy. shimmy passes the events to the client as Server-Sent Events, or posts them to the
 * `callbackUrl` in the request.
 */
export const PROGRESS_SETTINGS = {
  "progress-stream-enabled": {
    envVar: "PROGRESS_STREAM_ENABLED",
    type: types.boolean,
    default: "true",
    description:
      "Stream progress as Server-Sent Events when a client of the µEd API (/evaluate and /chat) sends Accept: text/event-stream.",
  },
  "progress-stream-heartbeat-seconds": {
    envVar: "PROGRESS_STREAM_HEARTBEAT_SECONDS",
    type: types.zeroMeansUnlimited(types.integer(0, 86_400)),
    default: "15",
    description:
      "How many seconds an event stream may be idle before a heartbeat is sent. 0 turns heartbeats off.",
  },
  "progress-callback-timeout": {
    envVar: "PROGRESS_CALLBACK_TIMEOUT",
    type: types.timeout,
    default: "1s",
    description: "How long one POST to a request's callbackUrl may take.",
  },
  "progress-allowed-hosts": {
    envVar: "PROGRESS_ALLOWED_HOSTS",
    type: types.hostPatterns,
    defaultDescription: "any public host",
    description: "The hosts that a callbackUrl may point to, such as app.example.com or *.example.com.",
  },
  "progress-allow-private-networks": {
    envVar: "PROGRESS_ALLOW_PRIVATE_NETWORKS",
    type: types.boolean,
    default: "false",
    description: "Allow a callbackUrl to point to loopback, private and other non-public addresses.",
  },
  "progress-sidecar-max-body-bytes": {
    envVar: "PROGRESS_SIDECAR_MAX_BODY_BYTES",
    type: types.byteSize,
    default: "16384",
    description: "The maximum size of a progress event that the function posts.",
  },
  "progress-sidecar-max-events": {
    envVar: "PROGRESS_SIDECAR_MAX_EVENTS",
    type: types.integer(0),
    default: "50",
    description: "The maximum number of progress events that the function may post for one request.",
  },
  "progress-sidecar-burst-size": {
    envVar: "PROGRESS_SIDECAR_BURST_SIZE",
    type: types.integer(0),
    default: "5",
    description:
      "How many progress events the function may post for one request before the minimum interval applies.",
  },
  "progress-sidecar-min-event-interval": {
    envVar: "PROGRESS_SIDECAR_MIN_EVENT_INTERVAL",
    type: types.duration,
    default: "10ms",
    description:
      "The minimum time between a request's progress events, after the initial burst. An event that arrives sooner gets HTTP 429.",
  },
  "progress-sidecar-unbind-grace-period": {
    envVar: "PROGRESS_SIDECAR_UNBIND_GRACE_PERIOD",
    type: types.duration,
    description:
      "Has no effect: a progress event that the function posts after its result always gets HTTP 503. This setting is accepted for compatibility with the Go shim, which shimmy replaces.",
  },
} satisfies Record<string, Setting>;
