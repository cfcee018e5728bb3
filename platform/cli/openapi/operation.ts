import type { EventChoice, Endpoint } from "./endpoints.js";
import { hasFallback, type Input, inputsOf, jsonBodyOf, type Schema, withoutMember } from "./inputs.js";

const EVENT_NAME = "_eventName";

export function operationOf(endpoint: Endpoint): object {
  const { action, method, choices } = endpoint;
  const hasBody = method !== "GET" && method !== "DELETE";
  return {
    tags: [action.name],
    summary: choices.map(({ event }) => event?.name ?? `Show ${action.definition.view}`).join(", "),
    parameters: [...pathParameters(endpoint), ...(hasBody ? [] : queryParameters(endpoint))],
    requestBody: hasBody ? bodyOf(endpoint) : undefined,
    responses: responsesOf(endpoint),
  };
}

function pathParameters({ action, slots, choices }: Endpoint): object[] {
  const inputs = choices.flatMap(({ event }) => inputsOf(action, event));
  return slots.map((name) => {
    const schema = inputs.find((input) => input.name === name)?.schema ?? { type: "string" };
    return { name, in: "path", required: true, schema };
  });
}

/** What is left to send once the path is filled in. */
function otherInputs({ action, slots }: Endpoint, { event }: EventChoice): Input[] {
  return inputsOf(action, event)
    .filter(({ name }) => !slots.includes(name))
    .map((input) => (hasFallback(action, input.name) ? { ...input, isRequired: false } : input));
}

function queryParameters(endpoint: Endpoint): object[] {
  const { choices } = endpoint;
  const lists = choices.map((choice) => otherInputs(endpoint, choice));
  const fitting = lists.flat().filter(({ isFile, field }) => !isFile && !(field.item ?? field).isSecret);
  const parameters = [...new Map(fitting.map((input) => [input.name, input])).values()].map(({ name, schema }) => {
    const required = lists.every((inputs) => inputs.some((input) => input.name === name && input.isRequired));
    return { name, in: "query", required, schema };
  });
  if (!choices.some(({ mustBeNamed }) => mustBeNamed)) return parameters;
  const schema = { type: "string", enum: choices.flatMap(({ event }) => event?.name ?? []) };
  return [
    { name: EVENT_NAME, in: "query", required: choices.every(({ mustBeNamed }) => mustBeNamed), schema },
    ...parameters,
  ];
}

function bodyOf(endpoint: Endpoint): object {
  const { choices } = endpoint;
  const filesOf = (choice: EventChoice): Input[] => otherInputs(endpoint, choice).filter(({ isFile }) => isFile);
  const contentOf = (some: readonly EventChoice[], schemaOf: (endpoint: Endpoint, choice: EventChoice) => Schema) => {
    const schemas = some.map((choice) => withEventName(schemaOf(endpoint, choice), choice, choices.length));
    return schemas.length > 0 ? { schema: schemas.length > 1 ? { oneOf: schemas } : schemas[0] } : undefined;
  };
  const needNoFile = choices.filter((choice) => !filesOf(choice).some(({ isRequired }) => isRequired));
  const formType = choices.flatMap(filesOf).length > 0 ? "multipart/form-data" : "application/x-www-form-urlencoded";
  return {
    content: { "application/json": contentOf(needNoFile, jsonSchema), [formType]: contentOf(choices, formSchema) },
  };
}

function jsonSchema({ action, slots }: Endpoint, { event }: EventChoice): Schema {
  return slots.reduce((schema, name) => withoutMember(schema, name.split(".")), jsonBodyOf(action, event));
}

function formSchema(endpoint: Endpoint, choice: EventChoice): Schema {
  const inputs = otherInputs(endpoint, choice);
  const properties = Object.fromEntries(inputs.map(({ name, schema }) => [name, schema]));
  return {
    type: "object",
    properties,
    required: inputs.filter(({ isRequired }) => isRequired).map(({ name }) => name),
  };
}

function withEventName(schema: Schema, { event, mustBeNamed }: EventChoice, choices: number): Schema {
  if (!mustBeNamed && choices === 1) return schema;
  return {
    title: event?.name,
    ...schema,
    properties: { [EVENT_NAME]: { type: "string", const: event?.name }, ...schema.properties },
    required: [...(mustBeNamed ? [EVENT_NAME] : []), ...(schema.required ?? [])],
  };
}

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
function responsesOf({ choices }: Endpoint): object {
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
