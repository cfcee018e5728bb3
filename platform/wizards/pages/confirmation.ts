// The page after the finish. The run's answers are erased by then, so the session keeps those that the page quotes.
import type { Resolution } from "../../actions/controller.js";
import type { Values } from "../../forms/form.js";
import { isRecord } from "../../forms/starting-values.js";
import { hasLiquid, WordedValue } from "../../views/text-template.js";
import { textsOfRun } from "./answer-texts.js";
import { renderPage, type ShownRun } from "./page.js";
import { sourceOf, templateOf, Texts, textsOfPage } from "./texts.js";

/** A `WordedValue`, or a list or object of them, as JSON. */
type KeptAnswer =
  { text: string; value: unknown } | { items: KeptAnswer[] } | { members: Record<string, KeptAnswer> } | null;

interface KeptAnswers {
  readonly run: string;
  readonly json: string;
}

const sessionKeyOf = ({ wizard }: ShownRun): string => `awning.confirmation.${wizard.name}`;

export function confirmationPage(run: ShownRun): Resolution {
  const { wizard, request, info } = run;
  const { confirmation } = wizard.definition;
  const texts = new Texts(wizard, request, new Set([...wizard.quotable, "reference"]), () => {
    const kept = request.context.session.get(sessionKeyOf(run)) as KeptAnswers | undefined;
    return { reference: info.reference, ...(kept?.run === info.id && (restored(JSON.parse(kept.json)) as Values)) };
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

/** Reads the answers that the confirmation quotes. The result puts them in the session, once the run has finished. */
export async function quotesForConfirmation(run: ShownRun): Promise<() => void> {
  const { wizard, request, info } = run;
  const { title = "", content = "" } = wizard.definition.confirmation ?? {};
  const shown = [sourceOf(request, "confirmation.title", title), sourceOf(request, "confirmation.content", content)];
  const names = [title, content, ...shown]
    .filter(hasLiquid)
    .flatMap((source) => templateOf(wizard, source, request.config.timeZone)?.variables ?? [])
    .flatMap(([name = ""]) => (wizard.quotable.has(name) ? name : []));
  if (!names.length) return () => undefined;
  const { answers } = await textsOfRun(run);
  const quoted = kept(Object.fromEntries(names.map((name) => [name, answers[name]])));
  const json = JSON.stringify(quoted, (_, value: unknown) => (typeof value === "bigint" ? String(value) : value));
  return () => request.context.session.set(sessionKeyOf(run), { run: info.id, json } satisfies KeptAnswers);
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
