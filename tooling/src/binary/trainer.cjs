// Runs the script `main` in this folder as the launcher would, and at its exit writes V8's cache of the
// functions that have run. A cache of all functions is four times the size, and slower to load.
const { readFileSync, writeFileSync } = require("node:fs");
const { Script } = require("node:vm");

/** @param {string} name */
const sourceOfPart = (name) => readFileSync(name, "utf8");
const script = new Script(sourceOfPart("main"), { filename: "shimmy.js" });
// The cache records V8's flags, and is refused under any others.
require("node:v8").setFlagsFromString = () => {};
process.once("exit", () => writeFileSync("code-cache", script.createCachedData()));
// Windows has no signal to send.
process.stdin.resume().once("end", () => process.emit("SIGTERM"));
script.runInThisContext()(require, sourceOfPart);
