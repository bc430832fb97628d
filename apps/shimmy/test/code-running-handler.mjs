// An evaluation function that runs the student's response as JavaScript, so that a test can run any code in
// a worker. The code can use `fs` and `childProcess`. The value of its last expression becomes the result.
import childProcess from "node:child_process";
import fs from "node:fs";

export default (response) =>
  new Function("fs", "childProcess", "code", "return eval(code)")(fs, childProcess, response);
