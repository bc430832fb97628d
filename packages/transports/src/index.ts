// This path ends in `.js` for the sake of the Biome linter. tsc copies the path unchanged into index.d.ts,
// and Biome cannot resolve a `.ts` path there. Biome would then not report uses of the deprecated names.
export * from "./deprecated.js";
export { findTransport, type TransportName, transportNames, transports } from "./registry.ts";
export {
  type AddressDefinition,
  type Endpoint,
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
