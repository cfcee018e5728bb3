import { join, resolve } from "node:path";
import { PACKAGE_ROOT } from "../../app/loading/files.js";
import type { Command } from "../command.js";
import { launch, LAUNCH_OPTIONS } from "../serving/launch.js";

const demo: Command = {
  usage: "demo [--port N] [--host H] [--workers N]",
  positionals: [0, 0],
  options: LAUNCH_OPTIONS,
  run(_, options) {
    const root = join(PACKAGE_ROOT, "sample-bugzooky");
    const dataFolder = resolve(process.env.AWNING_DATA || "data");
    return launch({ root, dataFolder, config: { params: { demo: true } } }, options);
  },
};

export default demo;
