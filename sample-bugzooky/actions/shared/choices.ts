import { type Context, localizableError, type Resolution, sourcePage } from "awning";
import type { BugDetails, Component, Person } from "../../tracker/types.js";

/** What the selects for a bug's component and owner offer. */
export async function choices({ services }: Context<unknown>): Promise<{ components: Component[]; people: Person[] }> {
  return { components: await services.components.all(), people: await services.people.all() };
}

/**
 * Returns to the form if a chosen component or owner was deleted after the post was read. Otherwise none can be until
 * this transaction ends. `bugs` is keyed by each bug's place in the form, such as `bug` or `bugs[2]`.
 */
export async function refuseDeletedChoices(
  context: Context<unknown>,
  bugs: Record<string, Pick<BugDetails, "component" | "owner">>,
): Promise<Resolution | undefined> {
  const { errors, services } = context;
  await services.components.lock();
  await services.people.lock();
  const { components, people } = await choices(context);
  for (const [name, { component, owner }] of Object.entries(bugs)) {
    if (!components.some(({ id }) => id === component.id)) {
      errors.add(`${name}.component`, localizableError("converter.component.unknownId"), String(component.id));
    }
    if (!people.some(({ id }) => id === owner.id)) {
      errors.add(`${name}.owner`, localizableError("converter.person.unknownId"), String(owner.id));
    }
  }
  return errors.size ? sourcePage() : undefined;
}
