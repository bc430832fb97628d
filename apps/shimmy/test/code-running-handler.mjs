// An evaluation function that runs the student's response as JavaScript, so that a test can make it do
// anything. The code can use `fs` and `childProcess`, and its value is the function's result.
import childProcess from "node:child_process";
import fs from "node:fs";

export default (response) =>
  new Function("fs", "childProcess", "code", "return eval(code)")(fs, childProcess, response);
