// The application's own validation of a step. It may wait for anything, so it runs outside the transaction.
import { hash } from "node:crypto";
import { isResolution, type Resolution, StoredUpload } from "../../actions/controller.js";
import type { Values } from "../../forms/form.js";
import { choiceTextsOf, isOffered } from "../../forms/offered-choices.js";
import { encodeValue } from "../../store/encoding.js";
import { scopedError } from "../../support/message.js";
import type { Step } from "../definition/wizard.js";
import { itemEntry } from "../engine/items.js";
import { answersOf, type Visit } from "../engine/path.js";
import { stateOf } from "../engine/progress.js";
import { bindEntry, type BoundStep } from "./binding.js";
import type { Run } from "./run.js";

const PASSED = "single-use-check";

/** Refuses answers that are not among the options that the step's functions offer. */
export async function checkChoices(run: Run, visit: Visit<Step>, { values, errors, bound }: BoundStep): Promise<void> {
  for (const [name, choices] of await run.choicesOf(visit, values, Object.keys(values))) {
    const { formats, context } = run.request;
    const valueTexts = (): string[] => choiceTextsOf(values[name], visit.step.form.fields[name], formats, context);
    if (errors.has(name) || isOffered(choices, bound.typed.get(name) ?? [], valueTexts)) continue;
    errors.add(name, scopedError("awning.wizard", "notOffered"));
  }
}

/** Checks one item. Errors go into `item`. A check may answer with a resolution instead. */
export async function runChecks(
  run: Run,
  visit: Visit<Step>,
  item: BoundStep,
  id: number,
  answers: Values = answersOf(run.path, visit.address),
): Promise<Resolution | undefined> {
  const { values, errors } = item;
  const { keys, store } = run.request;
  if (!errors.size) await checkChoices(run, visit, item);
  for (const [index, check] of visit.step.checks.entries()) {
    if (errors.size) break;
    const state = stateOf(run.progress, visit.address);
    const key = `${id} ${index}`;
    const digest = check.vouchesFor && digestOf(run, check.vouchesFor, { ...answers, ...values });
    if (digest && keys.hasMark(digest, state.passed?.[key] ?? "", PASSED) && !hasNewFile(item)) continue;
    // The second post of a double click waits for this one, and then finds the check passed.
    if (digest) await run.claim();
    const context = run.contextWith({ form: values, answers, errors });
    const result = await store.outsideTransaction(async () => check.run(context));
    if (isResolution(result)) return result;
    if (!digest || errors.size) continue;
    // Keyed, because a plain hash would give a short code or a password away.
    state.passed = { ...state.passed, [key]: keys.mark(digest, PASSED) };
    // The code is spent, whatever becomes of the rest of this request.
    await run.commit();
  }
  return undefined;
}

/** A loop's page has no inputs. Its checks get the list as their form. */
export async function boundList(run: Run, visit: Visit<Step>, items: readonly unknown[]): Promise<BoundStep> {
  const blank = await bindEntry(run.scopeOf(visit), { ...itemEntry(0), locale: run.request.context.locale }, false);
  return { ...blank, values: { [visit.step.name]: items } };
}

/** The digest knows a file only by its name and size. */
function hasNewFile({ bound }: BoundStep): boolean {
  return [...bound.files.values()].flat().some((file) => !(file instanceof StoredUpload));
}

function digestOf({ id }: Run, names: readonly string[], answers: Values): string {
  return `${id} ${hash("sha256", encodeValue(names.map((name) => answers[name])), "base64url")}`;
}
