import { basename } from "node:path";
import { discoverHandler, isSourceFile, resolveHandler } from "@shimmy/runners";
import { findTransport } from "@shimmy/transports";

for (const name of ["ipc", "tcp", "http", "ws"]) {
  const { variable, format } = findTransport(name).address;
  console.log(name, variable, format);
}
for (const folder of ["python", "typescript"]) {
  const cwd = `${import.meta.dirname}/../files/init/${folder}`;
  const found = discoverHandler(cwd);
  const { language, file, name } = resolveHandler(`${found}:grade`, cwd);
  console.log(isSourceFile(found), language, basename(file), name);
}
