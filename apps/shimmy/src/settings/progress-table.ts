import type { Setting } from "./table.ts";
import * as values from "./values.ts";

export const PROGRESS = {
  "progress-stream-enabled": {
    variable: "PROGRESS_STREAM_ENABLED",
    kind: values.onOrOff,
    fallback: "true",
    about: "Answer with an event stream when a µEd caller asks for one.",
  },
  "progress-stream-heartbeat-seconds": {
    variable: "PROGRESS_STREAM_HEARTBEAT_SECONDS",
    kind: values.zeroIsNoLimit(values.wholeNumber(0, 86_400)),
    fallback: "15",
    about: "How long a stream may be silent before it gets a ping. 0 sends none.",
  },
  "progress-callback-timeout": {
    variable: "PROGRESS_CALLBACK_TIMEOUT",
    kind: values.zeroIsNoLimit(values.duration),
    fallback: "1s",
    about: "How long one post to a callbackUrl may take.",
  },
  "progress-allowed-hosts": {
    variable: "PROGRESS_ALLOWED_HOSTS",
    kind: values.hostPatterns,
    shownFallback: "any public host",
    about: "The hosts that a callbackUrl may name, such as app.example.com or *.example.com.",
  },
  "progress-allow-private-networks": {
    variable: "PROGRESS_ALLOW_PRIVATE_NETWORKS",
    kind: values.onOrOff,
    fallback: "false",
    about: "Let a callbackUrl lead to loopback, private and other addresses that are not public.",
  },
  "progress-sidecar-max-body-bytes": {
    variable: "PROGRESS_SIDECAR_MAX_BODY_BYTES",
    kind: values.size,
    fallback: "16384",
    about: "The largest event that the function may post.",
  },
  "progress-sidecar-max-events": {
    variable: "PROGRESS_SIDECAR_MAX_EVENTS",
    kind: values.wholeNumber(0),
    fallback: "50",
    about: "How many events the function may post for one request.",
  },
  "progress-sidecar-burst-size": {
    variable: "PROGRESS_SIDECAR_BURST_SIZE",
    kind: values.wholeNumber(0),
    fallback: "5",
    about: "How many of a request's first events need not keep the interval.",
  },
  "progress-sidecar-min-event-interval": {
    variable: "PROGRESS_SIDECAR_MIN_EVENT_INTERVAL",
    kind: values.duration,
    fallback: "10ms",
    about: "The least time between a request's later events.",
  },
  "progress-sidecar-unbind-grace-period": {
    variable: "PROGRESS_SIDECAR_UNBIND_GRACE_PERIOD",
    kind: values.duration,
    about:
      "Accepted for images built for the Go shim. It has no effect: an event after the result gets a 503.",
  },
} satisfies Record<string, Setting>;
