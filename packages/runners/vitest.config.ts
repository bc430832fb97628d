export { default } from "@shimmy/tooling/vitest-config";
