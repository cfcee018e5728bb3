import { Errors } from "../../forms/errors.js";
import type { Bound, Values } from "../../forms/form.js";
import { scopedError } from "../../support/message.js";
import { isResolution, type Resolution } from "../declare/context.js";
import { sourcePage } from "../resolutions/forward.js";
import { inputWithKeptFiles, reportDroppedFile } from "../session/kept-files.js";
import { recallForm } from "../session/session-form.js";
import { type CutShort, Refusal } from "../transport.js";
import type { Invocation } from "./invocation.js";
import { refuseUnoffered } from "./options.js";
import { followRows, rowOptionsOf } from "./rows.js";
import type { StageResult } from "./stages.js";
import { fromUrl, withoutRefusedText } from "./url-values.js";

/** The binding stage: starting values, then the input over them. */
export async function loadAndBind(invocation: Invocation): StageResult {
  const { action, input, context } = invocation;
  const { definition, form } = action;
  for (const name of input.malformed ?? []) if (invocation.postedForm.fieldAt(name)) input.checkReadable(name);

  if (definition.load) {
    // The same parameters are bound again afterwards, and report their errors then.
    const unchecked = await form.bind(
      input,
      invocation.bindOptions({
        validate: false,
        errors: new Errors(),
        guards: fromUrl(invocation),
        skipsExpressions: true,
      }),
    );
    invocation.form = unchecked.values;
    const loaded = await definition.load(context);
    if (isResolution(loaded)) return loaded;
    invocation.start = (loaded ?? undefined) as Values | undefined;
  }
  if (definition.scope === "session") invocation.start = await recallForm(invocation);

  invocation.bound = await bind(invocation);
  invocation.form = invocation.bound.values;
  if (definition.options) await refuseUnoffered(invocation);
  return undefined;
}

async function bind(invocation: Invocation): Promise<Bound> {
  const { action, event, input, errors, start } = invocation;
  if (event?.bind === false)
    return { values: action.form.blank(start), typed: new Map(), exact: new Set(), files: new Map() };
  const { kind, passedLimit } = input.body;
  if (kind === "other") throw new Refusal(415, "refusal.mediaType");
  const guards = fromUrl(invocation);
  const options = invocation.bindOptions({ guards, ...rowOptionsOf(invocation) });
  const bound = withoutRefusedText(await action.form.bind(await inputWithKeptFiles(invocation), options), guards);
  followRows(invocation, bound);
  // The file that was too big may not be a declared one.
  if (passedLimit !== undefined && !errors.size) {
    errors.addGlobal(scopedError("validation.file", "postBodyTooBig", { format: "bytes", value: passedLimit }));
  }
  return bound;
}

/** Answers a form that passed a limit: it goes back to the person with the text that was read, and no event runs. */
export function reportCutShort(invocation: Invocation): Resolution {
  const { input, errors, postedForm, context } = invocation;
  const { reason, shortened, droppedFiles } = input.body.cutShort as CutShort;
  if (context.request.wantsJson) throw reason;
  errors.addGlobal(context.t(reason.key, ...reason.params));
  const isField = (name: string): boolean => postedForm.fieldAt(name) !== undefined;
  for (const name of [...shortened].filter(isField)) {
    // Any other error would be about half an answer.
    errors.clear(name);
    errors.add(name, scopedError("awning.error", "shortened"), "");
  }
  for (const name of [...droppedFiles].filter(isField)) reportDroppedFile(invocation, name);
  return sourcePage();
}
