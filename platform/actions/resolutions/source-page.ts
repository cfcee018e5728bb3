import { Errors } from "../../forms/errors.js";
import { andThen, type MaybePromise } from "../../support/maybe-promise.js";
import { localizableMessage } from "../../support/message.js";
import { admit } from "../lifecycle/admission.js";
import { bindOptions } from "../lifecycle/binding.js";
import type { Call } from "../lifecycle/call.js";
import type { Outcome, Resolution } from "../declare/context.js";
import { Input, NO_BODY } from "../lifecycle/input.js";
import { execute, nestedCall, prepareCall } from "../lifecycle/lifecycle.js";
import { draw } from "../rendering/render.js";
import { writeErrorPage } from "../rendering/error-page.js";
import { errorsAsJson, stateOf } from "../rendering/form-state.js";
import { postedState, renamed } from "../rendering/posted-state.js";
import { inputOf } from "../rendering/source.js";
import { runStage } from "../lifecycle/stages.js";
import { json } from "./data.js";

export interface SourcePageOptions {
  readonly status?: number;
  /** More variables for the view. */
  readonly data?: object;
  /** Inputs that show the form's value, which the handler has changed, instead of the typed text. */
  readonly refresh?: readonly string[];
}

/** Draws the page that the form was on again, with the typed text and the errors. JSON clients get the errors. */
export function sourcePage(options: SourcePageOptions = {}): Resolution {
  return {
    execute(context) {
      const call = context as Call;
      const failure = call.input.body.passedLimit === undefined ? 422 : 413;
      const status = options.status ?? (call.errors.size ? failure : 200);
      if (!call.exchange.wantsJson) return returnToSource(call, status, options);
      const places = call.bound?.rowPlaces;
      if (places) call.formState = renamed(stateOf(call), (name) => places.postedName(name));
      return json({ errors: errorsAsJson(call) }, { status });
    },
  };
}

/** Shows a post that was held over a login. */
export const offerAgain: Resolution = {
  execute(context) {
    context.messages.add(localizableMessage("awning.heldPost"));
    return returnToSource(context as Call, 200);
  },
};

function returnToSource(call: Call, status: number, { data, refresh }: SourcePageOptions = {}): Outcome {
  const { action, source, exchange } = call;
  if (action.redraw) {
    exchange.reply.status = status;
    return action.redraw(call);
  }
  const view = source?.view ?? action.definition.view;
  if (view === undefined) {
    const errors = errorsAsJson(call).map(({ message }) => message);
    return writeErrorPage(exchange, { status: Math.max(status, 400), errors });
  }
  return andThen(postedState(call, refresh), (state) => {
    const drawing = { view, data, status, withModel: true, posted: { action, state } };
    if (!call.bound || (source && source.owner !== action)) return drawAsOwner(call, drawing);
    // A signed source page shows that the interceptors let this person see it.
    return andThen(
      admit(call, { askInterceptors: !source }),
      (refusal) => refusal ?? andThen(restoreQuery(call), () => draw(call, drawing)),
    );
  });
}

/** The page's own action goes through its guards again: a form from before a logout must not open it. */
async function drawAsOwner(call: Call, drawing: Parameters<typeof draw>[1]): Promise<undefined> {
  const { source, input } = call;
  const owner = await nestedCall(call, source ? inputOf(call, source) : input.withoutBody(), source?.event ?? null);
  const refusal = (await runStage(owner, "requestInit")) ?? (await prepareCall(owner));
  owner.errors.clear();
  const resolution = refusal ?? (await draw(owner, drawing));
  return resolution && execute(owner, resolution);
}

/** Gives the model what the page's address said, such as `?page=3`, where the post says nothing of it. */
function restoreQuery(call: Call): MaybePromise<void> {
  const { input, source, action } = call;
  const unposted = source?.query.filter(([name]) => !input.has(name) && !call.bound?.typed.has(name)) ?? [];
  if (!unposted.length) return;
  const asked = new Input("GET", input.route, new Map(unposted), NO_BODY);
  return andThen(
    action.form.bind(asked, bindOptions(call, { validate: false, errors: new Errors() })),
    ({ values }) => {
      for (const [name] of unposted) if (Object.hasOwn(action.form.fields, name)) call.form[name] = values[name];
      call.input = new Input(input.method, input.route, new Map([...unposted, ...input.query]), input.body);
    },
  );
}
