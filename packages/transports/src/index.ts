// This path ends in `.js` because tsc copies it unchanged into index.d.ts. With `.ts`, Biome could not follow
// the path in the built package, and would not report uses of the deprecated names.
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
