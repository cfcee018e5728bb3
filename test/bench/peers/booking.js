// The ten-field form for Fastify: its schema, and how each field is drawn.
const required = { type: "string", minLength: 1 };

export const BOOKING_SCHEMA = {
  type: "object",
  required: ["name", "email", "phone", "street", "day", "guests", "budget", "room"],
  properties: {
    name: { ...required, maxLength: 80 },
    email: { type: "string", format: "email" },
    phone: { type: "string", pattern: "^[\\d +]{7,20}$" },
    street: { ...required, maxLength: 120 },
    day: { type: "string", format: "date" },
    guests: { type: "integer", minimum: 1, maximum: 500 },
    budget: { type: "number", minimum: 0 },
    room: { enum: ["hall", "garden", "studio"] },
    notes: { type: "string", maxLength: 2000 },
    newsletter: { type: "boolean" },
  },
};

export const BOOKING_FIELDS = [
  { name: "name", label: "Name", type: "text" },
  { name: "email", label: "Email", type: "email" },
  { name: "phone", label: "Phone", type: "text" },
  { name: "street", label: "Street", type: "text" },
  { name: "day", label: "Day", type: "date" },
  { name: "guests", label: "Guests", type: "text" },
  { name: "budget", label: "Budget", type: "text" },
  { name: "room", label: "Room", type: "radio", options: { hall: "Hall", garden: "Garden", studio: "Studio" } },
  { name: "notes", label: "Notes (optional)", type: "textarea" },
  { name: "newsletter", label: "Newsletter", type: "checkbox" },
];

const LABELS = Object.fromEntries(BOOKING_FIELDS.map(({ name, label }) => [name, label]));

/** The first of ajv's messages for each field. */
export function messagesOf(errors) {
  const messages = {};
  for (const { instancePath, params, message } of errors) {
    const name = params.missingProperty ?? instancePath.slice(1);
    messages[name] ??= `${LABELS[name]} ${message}.`;
  }
  return messages;
}
