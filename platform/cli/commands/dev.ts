import type { Command } from "../command.js";
import { supervise } from "../dev/supervise.js";
import { ADDRESS_OPTIONS, addressOf } from "../serving/launch.js";

const dev: Command = {
  usage: "dev [folder] [--port N] [--host H]",
  positionals: [0, 1],
  options: ADDRESS_OPTIONS,
  run: ([folder = "."], options) => supervise(folder, addressOf(options)),
};

export default dev;
