import type { Context } from "awning";
import type { Component, Person } from "../../tracker/types.js";

/** What the selects for a bug's component and owner offer. */
export async function choices({ services }: Context<unknown>): Promise<{ components: Component[]; people: Person[] }> {
  return { components: await services.components.all(), people: await services.people.all() };
}
