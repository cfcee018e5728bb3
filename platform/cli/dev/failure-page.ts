import type { ServerResponse } from "node:http";
import { type SourceLines, sourceOf } from "../../support/source-lines.js";
import { type Html, html } from "../../support/html.js";
import type { FailedReport } from "../serving/processes.js";
import { STYLESHEET } from "./reloader.js";

/** Stands in for every page while the application cannot answer. */
export function sendFailure(
  res: ServerResponse,
  failure: Omit<FailedReport, "awning">,
  root: string,
  script: Html,
): void {
  if (res.headersSent) return void res.destroy();
  const { text, file, line } = failure;
  const source = sourceOf(Object.assign(new Error(text), { file, line, stack: "" }), root);
  // prettier-ignore
  const page = html`<!doctype html>
<html lang="en">
<head>
  <meta charset="utf-8">
  <meta name="viewport" content="width=device-width, initial-scale=1">
  <title>The application is not running</title>
  <link rel="icon" href="data:,">
  <link rel="stylesheet" href="${STYLESHEET}">
</head>
<body>
  <header class="site-header"><span class="site-name">awning dev</span></header>
  <main class="page wide">
    <h1>The application is not running</h1>
    <p class="error-summary">${text}</p>
    ${source && figureOf(source)}
    <p class="hint">This page reloads when you save a file.</p>
  </main>
  ${script}
</body>
</html>`;
  res.writeHead(500, { "content-type": "text/html; charset=utf-8", "cache-control": "no-store" }).end(page.markup);
}

// prettier-ignore
function figureOf({ file, line, lines }: SourceLines): Html {
  const rows = lines.map(({ number, text, current }) =>
    html`<span class="${current ? "line current" : "line"}"><span class="line-number">${number}</span>${text}</span>`);
  return html`<figure class="source"><figcaption>${file}:${line}</figcaption><pre tabindex="0">${rows}</pre></figure>`;
}
