import { encodeValue } from "../../store/encoding.js";
import type { Visit } from "./path.js";
import { itemIdOf, readPost } from "./posted.js";
import { acceptedEntry, stateOf } from "./progress.js";
import { readEntry, type Reading } from "./reading.js";
import type { Run } from "./run.js";
import { isSameFile } from "./same-file.js";

/** Whether the post is from a form that was drawn for a new item, whose id another post has taken since. */
export function isOvertaken(run: Run, visit: Visit): boolean {
  const { step } = visit;
  if (!step.repeat || !run.request.input.has("_new")) return false;
  return acceptedEntry(run.progress.steps.get(step.name), itemIdOf(run, visit)) !== undefined;
}

/** Such a post repeats an item if it says the same, as a double click does. Otherwise it is one more, and replaces none. */
export async function idOfOvertaken(run: Run, visit: Visit): Promise<number> {
  const state = stateOf(run.progress, visit.step.name);
  const drawnFor = itemIdOf(run, visit);
  const occasion = run.occasionOf(visit.step);
  for (const { entry, values } of visit.items.filter((item) => item.entry.id >= drawnFor)) {
    const posted = await readPost(occasion, state, entry.id, false);
    const readsAlike = !posted.errors.size && encodeValue(posted.values) === encodeValue(values);
    if (readsAlike && (await haveSameFiles(posted, await readEntry(occasion, entry, false)))) return entry.id;
  }
  return state.nextId ?? 0;
}

async function haveSameFiles(one: Reading, other: Reading): Promise<boolean> {
  for (const [name, files] of one.bound.files) {
    for (const [index, file] of files.entries()) {
      if (!(await isSameFile(file, other.bound.files.get(name)?.[index]))) return false;
    }
  }
  return true;
}
