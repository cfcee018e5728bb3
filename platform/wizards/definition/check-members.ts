// The `when` and `as` of the fields within an object, checked at start-up as those of a step's own fields are.
import type { PreparedField, PreparedFields } from "../../forms/field.js";
import type { Views } from "../../views/views.js";
import { joinFields, prepareWhen } from "./conditions.js";
import { checkWidget } from "./fields.js";
import type { KeyPath, WizardSource } from "./source.js";

interface MemberSetup {
  readonly source: WizardSource;
  readonly views: Views;
  readonly timeZone: string;
}

/** `known` holds the answers before these fields. A condition may also read the fields above it. */
export function checkMembers(
  setup: MemberSetup,
  path: KeyPath,
  fields: PreparedFields,
  known: ReadonlyMap<string, PreparedField>,
): void {
  const readable = new Map(known);
  for (const [name, field] of Object.entries(fields)) {
    const { when } = field.options;
    if (when !== undefined) prepareWhen(setup.source, [...path, name, "when"], when, readable, setup.timeZone);
    // A member may name the one above it in full, as car.owned.
    readable.set(name, joinFields(readable.get(name), field));
    let at = [...path, name];
    for (let inner: PreparedField | undefined = field; inner; inner = inner.item, at = [...at, "item"]) {
      checkWidget(setup.source, at, name, inner.options.as, setup.views);
      if (inner.fields) checkMembers(setup, [...at, "fields"], inner.fields, readable);
    }
  }
}
