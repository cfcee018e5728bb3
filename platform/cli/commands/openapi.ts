import type { Command } from "../command.js";
import { documentOf } from "../openapi/document.js";
import { inspectProject } from "../project.js";

const openapi: Command = {
  usage: "openapi [folder]",
  positionals: [0, 1],
  options: {},
  async run([root = "."]) {
    console.log(JSON.stringify(documentOf(await inspectProject({ root })), null, 2));
  },
};

export default openapi;
