#!/usr/bin/env node
import { dispatch } from "./dispatch.js";
import { failureLine } from "./failure.js";
import { exit, surviveClosedPipes } from "./output.js";

surviveClosedPipes();
try {
  await exit((await dispatch(process.argv.slice(2))) ?? 0);
} catch (error) {
  console.error(failureLine(error));
  await exit(1);
}
