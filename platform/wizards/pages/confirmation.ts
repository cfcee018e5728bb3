// The page after the finish. The run's answers are erased by then, so those that the page quotes are kept apart, under
// the reference, where an erasure finds them. Only the session that finished the run is shown them.
import type { Resolution } from "../../actions/controller.js";
import type { Values } from "../../forms/form.js";
import { isRecord } from "../../forms/starting-values.js";
import { quotesOfSubmission } from "../../store/wizards/submissions.js";
import { hasLiquid, WordedValue } from "../../views/text-template.js";
import { cutOffOf } from "../submissions/retention.js";
import { textsOfRun } from "./answer-texts.js";
import { renderPage, type ShownRun } from "./page.js";
import { sourceOf, templateOf, Texts, textsOfPage } from "./texts.js";

/** A `WordedValue`, or a list or object of them, as JSON. */
type KeptAnswer =
  { text: string; value: unknown } | { items: KeptAnswer[] } | { members: Record<string, KeptAnswer> } | null;

const QUOTES_LIFETIME = 24 * 60 * 60 * 1000;

const sessionKeyOf = ({ wizard }: ShownRun): string => `awning.confirmation.${wizard.name}`;

export async function confirmationPage(run: ShownRun): Promise<Resolution> {
  const { wizard, request, info } = run;
  const { confirmation } = wizard.definition;
  const isOwn = request.context.session.get(sessionKeyOf(run)) === info.id;
  const json = isOwn ? await request.store.receipts.find(quotesOfSubmission(info.reference)) : undefined;
  const texts = new Texts(wizard, request, new Set([...wizard.quotable, "reference"]), () => {
    return { reference: info.reference, ...(typeof json === "string" && (restored(JSON.parse(json)) as Values)) };
  });
  const { title, text, content } = textsOfPage(texts, "confirmation", confirmation);
  return renderPage(wizard, request, {
    view: confirmation?.view ?? "wizard-confirmation",
    heading: title ?? request.context.t("awning.wizard.confirmation.title"),
    text: text ?? request.context.t("awning.wizard.confirmation.text"),
    // The reference comes first, so the built-in view writes the content itself.
    ...(confirmation?.view ? { content } : { contentBelow: content }),
    data: { reference: info.reference, record: info.record },
  });
}

/** Reads the answers that the confirmation quotes. The result stores them, once the run has finished. */
export async function quotesForConfirmation(run: ShownRun): Promise<() => Promise<void>> {
  const { wizard, request, info } = run;
  const { title = "", content = "" } = wizard.definition.confirmation ?? {};
  const shown = [sourceOf(request, "confirmation.title", title), sourceOf(request, "confirmation.content", content)];
  const names = [title, content, ...shown]
    .filter(hasLiquid)
    .flatMap((source) => templateOf(wizard, source, request.config.timeZone)?.variables ?? [])
    .flatMap(([name = ""]) => (wizard.quotable.has(name) ? name : []));
  if (!names.length) return async () => undefined;
  const { answers } = await textsOfRun(run);
  const quoted = kept(Object.fromEntries(names.map((name) => [name, answers[name]])));
  const json = JSON.stringify(quoted, (_, value: unknown) => (typeof value === "bigint" ? String(value) : value));
  return async () => {
    const { retain } = wizard.definition;
    const now = Date.now();
    // A wizard that does not store has no submission by which `retain` would find them.
    const lifetime = Math.min(QUOTES_LIFETIME, retain === undefined ? Infinity : now - cutOffOf(retain, now));
    await request.store.receipts.put(quotesOfSubmission(info.reference), json, now + lifetime);
    request.context.session.set(sessionKeyOf(run), info.id);
  };
}

function kept(answer: unknown): KeptAnswer {
  if (answer instanceof WordedValue) return { text: answer.text, value: answer.value };
  if (Array.isArray(answer)) return { items: answer.map(kept) };
  if (!isRecord(answer)) return null;
  return { members: Object.fromEntries(Object.entries(answer).map(([key, each]) => [key, kept(each)])) };
}

function restored(answer: KeptAnswer): unknown {
  if (answer === null) return null;
  if ("text" in answer) return new WordedValue(answer.value, answer.text);
  if ("items" in answer) return answer.items.map(restored);
  return Object.fromEntries(Object.entries(answer.members).map(([key, each]) => [key, restored(each)]));
}
