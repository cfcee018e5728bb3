import { Errors } from "../../forms/errors.js";
import type { Bound } from "../../forms/form.js";
import type { Rename } from "../../forms/row-places.js";
import { andThen, type MaybePromise } from "../../support/maybe-promise.js";
import { StoreUnavailable } from "../../store/store.js";
import { bindOptions } from "../lifecycle/binding.js";
import type { Call } from "../lifecycle/call.js";
import { keepFiles } from "../session/kept-files.js";
import { type FormState, stateOf } from "./form-state.js";

/** The form as it was sent, with each row in its old place. The inputs in `refresh` lose their typed text. */
export function postedState(call: Call, refresh: readonly string[] | undefined): MaybePromise<FormState> {
  // An interceptor may return to the page before binding, and the typed text is still to be kept.
  const binding = call.bound ?? call.action.form.bind(call.input, bindOptions(call, { errors: new Errors() }));
  return andThen(binding, ({ values, typed, exact, files, rowPlaces, restoreBlankedRows }) => {
    restoreBlankedRows?.();
    const texts = refresh ? new Map([...typed].filter(([name]) => !refresh.includes(name))) : typed;
    // A commit that failed may have taken effect all the same, so the retry must count as the same post.
    const onceId = call.hasFailed ? call.input.text("_once") : undefined;
    const sent = { onceId, ...stateOf(call), values, typed: texts, exact, isReturned: true };
    const rename = rowPlaces?.restore();
    const state = rename ? (call.formState = renamed(sent, rename)) : sent;
    return files.size ? withFiles(call, state, rename ? renameKeys(files, rename) : files) : state;
  });
}

export function renamed(state: FormState, rename: Rename): FormState {
  const { typed, exact, errors } = state;
  return {
    ...state,
    typed: typed && renameKeys(typed, rename),
    exact: exact && new Set([...exact].map(rename)),
    errors: errors?.map((error) => ({ ...error, field: error.field && rename(error.field) })) ?? [],
  };
}

function renameKeys<T>(map: ReadonlyMap<string, T>, rename: Rename): Map<string, T> {
  return new Map([...map].map(([name, value]) => [rename(name), value]));
}

async function withFiles(call: Call, state: FormState, files: Bound["files"]): Promise<FormState> {
  try {
    return { ...state, files: await keepFiles(call, files) };
  } catch (error) {
    // The handler may have deleted a file, or the store be down. The text is still worth showing.
    if (!(error instanceof StoreUnavailable) && (error as NodeJS.ErrnoException).code !== "ENOENT") throw error;
    return state;
  }
}
