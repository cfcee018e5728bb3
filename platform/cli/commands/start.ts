import type { Command } from "../command.js";
import { launch, LAUNCH_OPTIONS } from "../serving/launch.js";

const start: Command = {
  usage: "start [folder] [--port N] [--host H] [--workers N]",
  positionals: [0, 1],
  options: LAUNCH_OPTIONS,
  run: ([root = "."], options) => launch({ root }, options),
};

export default start;
