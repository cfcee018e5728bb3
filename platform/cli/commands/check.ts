import { findProblems } from "../../app/check/problems.js";
import type { Command } from "../command.js";
import { failureLine } from "../output.js";
import { withQuietStdout } from "../project.js";

const check: Command = {
  usage: "check [folder]",
  positionals: [0, 1],
  options: {},
  async run([root = "."]) {
    const { problems, warnings, summary } = await withQuietStdout(() => findProblems(root));
    for (const warning of warnings) console.error(`Warning: ${warning}`);
    for (const problem of problems) console.log(failureLine(problem));
    if (problems.length === 0) return console.log(`No problems in ${summary}`);
    console.error(`${problems.length} ${problems.length === 1 ? "problem" : "problems"} in ${summary}`);
    return 1;
  },
};

export default check;
