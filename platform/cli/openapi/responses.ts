import type { Endpoint } from "./endpoints.js";

const ERRORS = {
  type: "object",
  required: ["errors"],
  properties: {
    errors: {
      type: "array",
      items: {
        type: "object",
        required: ["field", "key", "message"],
        properties: {
          field: { type: ["string", "null"], description: "The input's name, or null for the request as a whole." },
          key: { type: ["string", "null"], description: "The message's key, the same in every language." },
          message: { type: "string", description: "In the request's language." },
        },
      },
    },
    requestId: { type: "string", description: "Identifies a refused or failed request in the log." },
  },
};

const PAGE = { "text/html": { schema: { type: "string" } } };
const PAGE_OR_ERRORS = { "application/json": { schema: { $ref: "#/components/schemas/Errors" } }, ...PAGE };

export const COMPONENTS = {
  schemas: { Errors: ERRORS },
  responses: {
    Invalid: {
      description: "The input is not valid. A request that accepts only JSON gets the errors, and any other the page.",
      content: PAGE_OR_ERRORS,
    },
    Refused: { description: "The request was refused, or it failed.", content: PAGE_OR_ERRORS },
  },
};

export const WIZARD_RESPONSES = {
  200: { description: "The first step.", content: PAGE },
  "3XX": { description: "A redirect to a step of the run." },
  default: { $ref: "#/components/responses/Refused" },
};

/** A handler does not declare what it returns, so only a view's answer and the errors have a schema. */
export function responsesOf({ choices }: Endpoint): object {
  const isViewOnly = choices.every(({ event }) => event === null);
  const binds = choices.some(({ event }) => event?.bind);
  return {
    200: isViewOnly ? { description: "The page.", content: PAGE } : { description: "What the handler returns." },
    "3XX": isViewOnly
      ? undefined
      : { description: "The handler redirects.", headers: { Location: { schema: { type: "string" } } } },
    422: binds ? { $ref: "#/components/responses/Invalid" } : undefined,
    default: { $ref: "#/components/responses/Refused" },
  };
}
