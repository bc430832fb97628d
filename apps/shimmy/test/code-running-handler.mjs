// Runs the response as code, so that a test can make the handler do anything.
import childProcess from "node:child_process";
import fs from "node:fs";

export default (response) =>
  new Function("fs", "childProcess", "code", "return eval(code)")(fs, childProcess, response);
