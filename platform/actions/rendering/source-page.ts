// The return to the page that a form was on, with the typed text and the errors.
import { Errors } from "../../forms/errors.js";
import type { Bound } from "../../forms/form.js";
import { StoreUnavailable } from "../../store/store.js";
import type { Resolution } from "../declare/context.js";
import type { Invocation, SourcePageOptions } from "../lifecycle/invocation.js";
import { execute, invokeNested, prepareToRender } from "../lifecycle/lifecycle.js";
import { loadOptions, refuseUnoffered } from "../lifecycle/options.js";
import { askHandlingGuards, runStage } from "../lifecycle/stages.js";
import { json } from "../resolutions/data.js";
import { keepFiles } from "../session/kept-files.js";
import { errorsAsJson, formStateOf } from "./action-form.js";
import { writeErrorPage } from "./error-page.js";
import { type FormState, renameFields } from "./form-state.js";
import { placeOwnRows } from "./rows.js";
import { showView, type ViewRequest } from "./show-view.js";
import { inputOfSource } from "./source.js";

export async function toSourcePage(invocation: Invocation, options: SourcePageOptions): Promise<Resolution | void> {
  const { action, source, scope, errors, bound } = invocation;
  const status = options.status ?? (errors.size ? invocation.errorStatus : 200);
  if (scope.wantsJson && !invocation.isHeld) return errorsInJson(invocation, status);
  if (action.dynamicForm) {
    scope.reply.status = status;
    return action.dynamicForm.renderPost(invocation.context);
  }
  const view = source?.view ?? action.definition.view;
  if (view === undefined) {
    const messages = errorsAsJson(invocation).map(({ message }) => message);
    return writeErrorPage(invocation, { status: Math.max(status, 400), errors: messages });
  }

  const isOthersPage = source !== undefined && source.owner !== action;
  if (bound && isOthersPage && action.definition.options) invocation.offered = await loadOptions(invocation);
  const posted = { action, state: await postedState(invocation, options.refresh) };
  const request = { view, data: options.data, fragment: options.fragment, status, withModel: true, posted };
  if (!bound || isOthersPage) return showAsOwner(invocation, request);
  // A signed source page shows that the interceptors let this person see it.
  const refusal = await askHandlingGuards(invocation, { hooksOnly: source !== undefined });
  if (refusal) return refusal;
  await restoreQuery(invocation);
  return showView(invocation, request);
}

/** The errors name each row by the number that the client sent. */
function errorsInJson(invocation: Invocation, status: number): Resolution {
  const rows = invocation.bound?.rows;
  if (rows) invocation.formState = renameFields(formStateOf(invocation), (name) => rows.postedName(name));
  return json({ errors: errorsAsJson(invocation) }, { status });
}

/** The form as it was sent, with each row in its old place. The inputs in `refresh` lose their typed text. */
async function postedState(invocation: Invocation, refresh: readonly string[] = []): Promise<FormState> {
  const { action, input } = invocation;
  // An interceptor may return to the page before binding, and the typed text is still to be kept.
  const unplaced =
    invocation.bound ?? (await action.form.bind(input, invocation.bindOptions({ errors: new Errors() })));
  unplaced.restoreBlankedEntries?.();
  const { bound, layout } = placeOwnRows(invocation, unplaced, "always");
  const files = bound.files.size ? await tryToKeep(invocation, bound.files) : undefined;
  const state = formStateOf(invocation);
  const refreshed = new Set(refresh.map((name) => layout?.ofCurrent(name) ?? name));
  // A row that only resembles the posted one may be another, so there the value wins.
  const stands = ([name]: [string, unknown]): boolean =>
    !refreshed.has(name) && (!layout?.isInCopy(name) || (state.typed?.has(name) ?? true));
  return {
    // A commit that failed may have taken effect all the same, so the retry must count as the same post.
    onceId: invocation.hasFailed ? input.text("_once") : undefined,
    ...state,
    values: bound.values,
    typed: new Map([...bound.typed].filter(stands)),
    exact: bound.exact,
    files,
    isReturned: true,
    sent: (name) => (input.has(name) ? input.texts(name) : undefined),
  };
}

/** Before a handler's `forward`. Blank rows go back only into the page that they came from. */
export async function placeRowsForView(invocation: Invocation, view: string): Promise<void> {
  const { action, source, errors, event, input } = invocation;
  if (!invocation.bound?.rows) return;
  const isSamePage = view.replace(/^\/|\.liquid$/g, "") === (source?.view ?? action.definition.view);
  const blankRows = errors.size ? "always" : isSamePage ? "whenEdited" : "never";
  const { bound, layout } = placeOwnRows(invocation, invocation.bound, blankRows);
  // An event that validates has had its chance to take the files.
  if (!isSamePage || !layout?.isEdited || event?.validate || input.isSafe || !bound.files.size) return;
  invocation.placedRows = { ...invocation.placedRows, files: await tryToKeep(invocation, bound.files) };
}

async function tryToKeep(invocation: Invocation, files: Bound["files"]): Promise<FormState["files"]> {
  try {
    return await keepFiles(invocation, files);
  } catch (error) {
    // The handler may have deleted a file, or the store be down. The text is still worth showing.
    if (!(error instanceof StoreUnavailable) && (error as NodeJS.ErrnoException).code !== "ENOENT") throw error;
    return undefined;
  }
}

/** The page's own action goes through its guards again: a form from before a logout must not open it. */
async function showAsOwner(invocation: Invocation, request: ViewRequest): Promise<void> {
  const { source, input, scope } = invocation;
  const pageInput = source ? inputOfSource(scope, source) : input.withoutBody();
  const owner = await invokeNested(invocation, pageInput, source?.event ?? null);
  const refusal = (await runStage(owner, "requestInit")) ?? (await prepareToRender(owner));
  owner.errors.clear();
  await execute(owner, refusal ?? (await showView(owner, request)));
}

/** Gives the model what the page's address said, such as `?page=3`, where the post says nothing of it. */
async function restoreQuery(invocation: Invocation): Promise<void> {
  const { input, source, action, bound } = invocation;
  const unposted = source?.query.filter(([name]) => !input.has(name) && !bound?.typed.has(name)) ?? [];
  if (!unposted.length) return;
  const asked = input.withoutBody().with({ query: new Map(unposted) });
  const options = invocation.bindOptions({ validate: false, errors: new Errors(), guards: () => true });
  const ofQuery = await action.form.bind(asked, options);
  for (const [name] of unposted)
    if (Object.hasOwn(action.form.fields, name)) invocation.form[name] = ofQuery.values[name];
  if (action.definition.options) await refuseUnoffered(invocation, ofQuery);
  invocation.input = input.with({ query: new Map([...unposted, ...input.query]) });
}
