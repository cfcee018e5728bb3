import assert from "node:assert/strict";
import { BUGS, PAGE_SIZE } from "../bugs.js";
import { documentOf, logIn, repeating, USER } from "../harness/pages.js";
import { rowsOf, target } from "../harness/report.js";
import { compare, cpuRatio } from "../harness/rounds.js";
import { awning, peer } from "../harness/server.js";

const CELLS = BUGS.slice(0, PAGE_SIZE).map((bug) => [
  bug.priority > 2,
  String(bug.id),
  bug.title,
  bug.status,
  bug.owner,
  bug.opened,
]);

export async function prepareList(visitor) {
  await logIn(visitor, "/bugs");
  const response = await visitor.get("/bugs");
  const page = documentOf(response);
  const cellsOf = (row) => [row.classList.contains("urgent"), ...row.querySelectorAll("td").map(({ text }) => text)];
  assert.equal(page.querySelector("#user").text, USER);
  assert.deepEqual(page.querySelectorAll("main tr").map(cellsOf), CELLS);
  return repeating(() => visitor.get("/bugs"), response);
}

export default async function list(options) {
  const contenders = [
    awning(),
    peer("node:http, the floor", "floor.js"),
    peer("Fastify, Eta", "fastify.js"),
    peer("Express, Nunjucks", "express.js"),
  ];
  const results = await compare(contenders, prepareList, options);
  const [ours, floor, fastify] = results;
  return {
    title: "The list page",
    rows: rowsOf(results, "page"),
    targets: [
      target("List page: CPU against Fastify with Eta", cpuRatio(ours, fastify), 1),
      target("List page: CPU against the floor", cpuRatio(ours, floor), 1.5),
    ],
  };
}
