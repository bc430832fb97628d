export { commandRunner, type RunCommand } from "./commands/run-command.ts";
export { type LambdaOptions, reportInitError, serveLambda } from "./lambda/runtime.ts";
export type { ProgressOptions } from "./progress/options.ts";
export { startSidecar } from "./progress/sidecar.ts";
export type { RequestRecord } from "./routes/account.ts";
export { bodyTooLarge } from "./routes/body.ts";
export type { HostRequest, HostResponse, Routes } from "./routes/exchange.ts";
export { createRoutes, type RouteOptions } from "./routes/routes.ts";
export { type HttpServer, type ServerOptions, startServer } from "./server/server.ts";
