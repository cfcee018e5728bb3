import { flowOf } from "../../wizards/index.js";
import type { Command } from "../command.js";
import { inspectProject } from "../project.js";
import { findWizard, refuseWizard } from "../wizard-data.js";

const flow: Command = {
  usage: "flow <wizard> [folder]",
  positionals: [1, 2],
  options: {},
  async run([name = "", root = "."]) {
    const project = await inspectProject({ root });
    console.log(flowOf(findWizard(project, name) ?? refuseWizard(project, name)));
  },
};

export default flow;
