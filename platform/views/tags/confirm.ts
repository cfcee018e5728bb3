// A button that asks first opens a popover, which holds the real button. That needs no script, and nothing is sent
// until the answer is yes, so every input keeps its text, password or file.
import { randomUUID } from "node:crypto";
import { Html } from "../../support/html.js";
import type { TagCall } from "../extension.js";
import { AttributeList, type Attributes, displayed, isSet } from "./attributes.js";
import { pageStateOf } from "./open-form.js";

/** What `widgets/button` gets as `field`, with its attributes not yet written. */
export interface Button {
  readonly type: unknown;
  readonly name?: string | undefined;
  readonly value?: string | undefined;
  readonly label: Html | string;
  readonly kind: string;
  readonly attributes: Attributes;
}

/** The attributes that describe the button which is seen. The others say what the press does. */
const OF_OPENER = /^(?:id|class|style|title|hidden|tabindex|accesskey|autofocus|aria-.*)$/;

/** The button's markup, with the question that the tag's `confirm` attribute gives. */
export function renderButton(call: TagCall, button: Button): Html {
  const write = (field: Button): Html =>
    call.partial("widgets/button", { field: { ...field, attributes: new AttributeList(field.attributes) } });
  const { page, attributes } = call;
  if (!isSet(attributes.confirm)) return write(button);

  // A counted id could meet its twin once a fragment is swapped in, and open the question of another row.
  const id = `confirm-${randomUUID().slice(0, 13)}`;
  const given = Object.entries(button.attributes).filter(([name]) => name !== "confirm");
  const only = (isWanted: (name: string) => boolean) => Object.fromEntries(given.filter(([name]) => isWanted(name)));
  const opener = { ...only((name) => OF_OPENER.test(name) || name === "disabled"), popovertarget: id };
  const yes = write({
    ...button,
    label: page.translator.t("awning.field.yes"),
    attributes: only((name) => !OF_OPENER.test(name) || name === "class"),
  });
  // Enter in an input presses the form's first submit button, even a hidden one, unless that is disabled.
  const guard =
    button.type === "submit"
      ? `<button${new AttributeList(only((name) => name === "form"))} disabled hidden></button>`
      : "";
  const field = {
    id,
    question: displayed(attributes.confirm === true || attributes.confirm === "" ? button.label : attributes.confirm),
    opener: write({ type: "button", label: button.label, kind: button.kind, attributes: opener }),
    yes: new Html(guard + yes.markup),
    no: write({
      type: "button",
      label: page.translator.t("awning.field.no"),
      kind: "secondary",
      attributes: { class: "secondary", popovertarget: id, popovertargetaction: "hide", autofocus: true },
    }),
    isFirst: pageStateOf(call).count("a confirmation") === 1,
  };
  return call.partial("widgets/confirm", { field });
}
