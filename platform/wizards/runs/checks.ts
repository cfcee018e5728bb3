import { createHash } from "node:crypto";
import { isResolution, type Resolution, StoredUpload } from "../../actions/controller.js";
import type { Values } from "../../forms/form.js";
import { scopedError } from "../../support/message.js";
import { encodeValue } from "../../store/encoding.js";
import type { StepContext } from "../declare.js";
import { choicesOf, textsOf } from "./choices.js";
import { stateOf } from "./progress.js";
import type { Occasion, Reading } from "./reading.js";
import type { Run } from "./run.js";

const PASSED = "single-use-check";

/** Refuses answers that are not among the options that the step's functions offer. */
export async function checkChoices(run: Run, occasion: Occasion, { values, errors, bound }: Reading): Promise<void> {
  const { step, request } = occasion;
  for (const [name, choices] of await choicesOf(run, occasion, values, Object.keys(values))) {
    const offered = new Set(choices.map(({ value }) => value));
    const given = bound.typed.get(name)?.filter((text) => text.trim()) ?? [];
    const isOffered = (texts: readonly string[]): boolean => texts.every((text) => offered.has(text));
    if (errors.has(name) || isOffered(given) || isOffered(textsOf(request, step.form.fields[name], values[name])))
      continue;
    errors.add(name, scopedError("awning.wizard", "notOffered"));
  }
}

/** Runs what the application's code has to say about one item. Errors go into the reading. */
export async function runChecks(
  run: Run,
  occasion: Occasion,
  reading: Reading,
  id: number,
): Promise<Resolution | undefined> {
  const { step, earlier } = occasion;
  const { values, errors } = reading;
  const { keys } = run.request;
  if (step.definition.options) await checkChoices(run, occasion, reading);
  for (const [index, check] of step.checks.entries()) {
    if (errors.size) break;
    const state = stateOf(run.progress, step.name);
    const key = `${id} ${index}`;
    const digest = check.vouchesFor && digestOf(run, check.vouchesFor, { ...earlier, ...values });
    if (digest && keys.hasMark(digest, state.passed?.[key] ?? "", PASSED) && !hasNewFile(reading)) continue;
    const result = await check.run(run.contextWith<StepContext>({ form: values, answers: earlier, errors }));
    if (isResolution(result)) return result;
    // Keyed, because a plain hash would give a short code or a password away.
    if (digest && !errors.size) state.passed = { ...state.passed, [key]: keys.mark(digest, PASSED) };
  }
  return undefined;
}

/** The digest knows a file only by its name and size. */
function hasNewFile({ bound }: Reading): boolean {
  return [...bound.files.values()].flat().some((file) => !(file instanceof StoredUpload));
}

function digestOf({ id }: Run, names: readonly string[], answers: Values): string {
  const hash = createHash("sha256")
    .update(encodeValue(names.map((name) => answers[name])))
    .digest("base64url");
  return `${id} ${hash}`;
}
