import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { documentOf } from "../harness/pages.js";
import { figure, MB, target } from "../harness/report.js";
import { median } from "../harness/rounds.js";
import { awning, BENCH, withServers } from "../harness/server.js";
import { Visitor } from "../harness/visitor.js";

const MOST_STARTS = 5;
const IDLE_TIME = 1000;

/** A first start: the database is made and migrated too. */
async function measureStart([server]) {
  const visitor = new Visitor(server.port);
  let response = await visitor.get("/");
  for (let hop = 0; hop < 3 && response.headers.location; hop++)
    response = await visitor.get(response.headers.location);
  documentOf(response);
  visitor.close();
  await sleep(IDLE_TIME);
  return { time: server.startUp, rss: (await server.usage()).rss / MB };
}

export default async function startUp(options) {
  const results = [
    awning("awning start sample-bugzooky", ["start", join(BENCH, "../../sample-bugzooky")]),
    awning("awning demo", ["demo"]),
  ].map((contender) => ({ contender, starts: [] }));
  for (let round = 0; round < Math.min(options.rounds, MOST_STARTS); round++) {
    for (const { contender, starts } of results) starts.push(await withServers([contender], options, measureStart));
  }
  const figures = results.map(({ contender, starts }) => {
    const times = starts.map(({ time }) => time);
    return { name: contender.name, times, time: median(times), rss: median(starts.map(({ rss }) => rss)) };
  });
  return {
    title: "Start-up",
    rows: figures.map(({ name, times, time, rss }) => ({
      Command: `\`${name}\``,
      "Ready in ms": figure(time),
      Spread: `${figure(Math.min(...times))}–${figure(Math.max(...times))}`,
      "Idle RSS MB": figure(rss),
    })),
    targets: [
      target("Bugzooky's slower start, ms", Math.max(...figures.map(({ time }) => time)), 1500, 0),
      target("Bugzooky's larger idle RSS, MB", Math.max(...figures.map(({ rss }) => rss)), 120, 0),
    ],
  };
}
