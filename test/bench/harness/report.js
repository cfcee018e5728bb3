import { median } from "./rounds.js";

export const MB = 1024 * 1024;

export const figure = (value, digits = 0) =>
  value.toLocaleString("en-US", { minimumFractionDigits: digits, maximumFractionDigits: digits });

/** A Markdown table, from objects whose keys are its headings. */
export function tableOf(rows) {
  const lines = [Object.keys(rows[0]), ...rows.map((row) => Object.values(row))];
  const widths = lines[0].map((_, column) => Math.max(...lines.map((cells) => cells[column].length)));
  const rule = widths.map((width) => "-".repeat(width));
  const write = (cells) => `| ${cells.map((cell, column) => cell.padEnd(widths[column])).join(" | ")} |`;
  return lines.toSpliced(1, 0, rule).map(write).join("\n");
}

/** One row for each contender. `unit` names an operation, such as "page". */
export function rowsOf(results, unit) {
  return results.map(({ name, rounds }) => {
    const all = (key) => rounds.map((round) => round[key]);
    return {
      Contender: name,
      [`CPU µs a ${unit}`]: figure(median(all("cpu"))),
      Spread: `${figure(Math.min(...all("cpu")))}–${figure(Math.max(...all("cpu")))}`,
      [`${unit[0].toUpperCase()}${unit.slice(1)}s a second`]: figure(median(all("rate"))),
      "p99 ms": figure(median(all("p99")), 1),
      "RSS MB": figure(Math.max(...all("rss")) / MB),
    };
  });
}

export function target(what, value, most, digits = 2) {
  const result = value <= most ? "met" : `missed by ${figure((value / most - 1) * 100)}%`;
  return { Measure: what, Measured: figure(value, digits), "At most": figure(most, digits), Result: result };
}
