import { finisher } from "awning";

/** Keeps the answers and their files for `awning submissions`. */
export default finisher({
  name: "store",
  finish: ({ submission }) => submission.store(),
  check: (options) => (Object.keys(options).length ? "It takes no options: write finish: store." : undefined),
});
