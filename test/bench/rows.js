// Measures the binding of a form of 100 rows and of 1,000. Run: node test/bench/rows.js
import assert from "node:assert/strict";
import { Errors } from "#platform/forms/errors.js";
import { field, prepare } from "../forms/binder.js";

const ROUNDS = 9;
const ROWS_PER_ROUND = 20_000;

const form = prepare({
  rows: field.list(
    field.object({
      name: field.string({ required: true, maxLength: 80 }),
      count: field.integer({ min: 1 }),
      price: field.decimal(),
      priority: field.enum(["low", "high"]),
      done: field.boolean(),
    }),
  ),
});

function inputOf(rows, count) {
  const cells = Object.entries({ name: "A row", count, price: "1,234.50", priority: "high", done: "true" });
  const params = new Map();
  for (let row = 0; row < rows; row++) {
    for (const [name, text] of cells) params.set(`rows[${row}].${name}`, [text]);
  }
  return { params };
}

/** The CPU time of one bind, in microseconds. */
async function measure({ input, rows, errorsPerRow }) {
  const times = ROWS_PER_ROUND / rows;
  const before = process.cpuUsage();
  for (let time = 0; time < times; time++) {
    const errors = new Errors();
    const options = { locale: "en-US", timeZone: "UTC", services: {}, event: "save", validate: true, errors };
    assert.equal((await form.bind(input, options)).values.rows.length, rows);
    assert.equal(errors.size, rows * errorsPerRow);
  }
  const { user, system } = process.cpuUsage(before);
  return (user + system) / times;
}

const cases = [0, 1].flatMap((errorsPerRow) =>
  [100, 1000].map((rows) => ({ rows, errorsPerRow, input: inputOf(rows, errorsPerRow ? "0" : "3"), costs: [] })),
);
for (let round = 0; round < ROUNDS; round++) {
  for (const each of cases) each.costs.push(await measure(each));
}
console.table(
  cases.map(({ rows, errorsPerRow, costs }) => {
    const median = costs.sort((a, b) => a - b)[Math.floor(ROUNDS / 2)];
    return {
      rows,
      errors: rows * errorsPerRow,
      "ms of CPU": +(median / 1000).toFixed(2),
      "µs a row": +(median / rows).toFixed(1),
    };
  }),
);
