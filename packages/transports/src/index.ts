// Biome sees the deprecations only if this path ends in .js.
export * from "./deprecated.js";
export { findTransport, type TransportName, transportNames, transports } from "./registry.ts";
export {
  type AddressDefinition,
  type Framing,
  type Link,
  LinkError,
  type Pipes,
  type PipeTransport,
  type SocketTransport,
  type Transport,
  type TransportDefinition,
  type TransportOptions,
} from "./transport.ts";
