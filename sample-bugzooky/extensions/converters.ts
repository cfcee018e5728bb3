import { type Converter, converter, type Extension, type Services } from "awning";
import { parseId } from "../tracker/types.js";

/** Reads an id as the thing that has it. */
function byId<T>(
  name: string,
  find: (services: Services, id: number) => Promise<T | undefined>,
): Converter<T> & Extension {
  return converter<T>({
    name,
    async convert(text, { services, fail }) {
      const id = parseId(text);
      if (id === undefined) return fail(`converter.${name}.invalidId`);
      return (await find(services, id)) ?? fail(`converter.${name}.unknownId`);
    },
  });
}

export const bugConverter = byId("bug", ({ bugs }, id) => bugs.find(id));
export const personConverter = byId("person", ({ people }, id) => people.find(id));
export const componentConverter = byId("component", ({ components }, id) => components.find(id));
