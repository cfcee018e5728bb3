import { figure, MB, target } from "../harness/report.js";
import { connect, load, median, requestsOf } from "../harness/rounds.js";
import { awning, withServers } from "../harness/server.js";
import { prepareForm } from "./form.js";
import { prepareList } from "./list.js";
import { AWNING_WIZARD, prepareJourney } from "./wizard.js";

const REQUESTS = 1_000_000;
const READINGS = 100;
/** Memory saws up and down between collections, so a figure is the median of the readings just before it. */
const READINGS_A_FIGURE = 3;
const TURNS_A_JOURNEY = 100;

/** Seven of a hundred requests are a new person's journey. Two thirds of the rest are the list, and one the form. */
async function prepareMix(visitor, server, stranger) {
  const list = await prepareList(visitor);
  const form = await prepareForm(visitor);
  const journey = prepareJourney(stranger, server);
  let turn = 0;
  return () => {
    if (++turn % TURNS_A_JOURNEY === 0) return journey();
    return turn % 3 === 0 ? form() : list();
  };
}

async function readingsOf(server, total, options) {
  const { visitors: strangers } = await connect(server, () => undefined, options);
  const spare = [...strangers];
  const { visitors, operations } = await connect(
    server,
    (visitor) => prepareMix(visitor, server, spare.pop()),
    options,
  );
  const readings = [];
  for (let reading = 1; reading <= READINGS; reading++) {
    await load(operations, () => requestsOf(visitors) + requestsOf(strangers) < (total * reading) / READINGS);
    readings.push((await server.usage()).rss / MB);
  }
  server.verify(server);
  return readings;
}

export default async function memory(options) {
  const total = REQUESTS * options.scale;
  const contenders = [{ ...awning(), ...AWNING_WIZARD }];
  const readings = await withServers(contenders, options, ([server]) => readingsOf(server, total, options));
  const at = (reading) => median(readings.slice(reading - READINGS_A_FIGURE, reading));
  const [early, late] = [total / 10, total].map((count) => figure(count));
  return {
    title: "Memory",
    rows: [10, 25, 50, 75, 100].map((reading) => ({
      Requests: figure((total * reading) / READINGS),
      "RSS MB": figure(at(reading)),
      "Highest so far": figure(Math.max(...readings.slice(0, reading))),
    })),
    targets: [
      target(`RSS after ${late} requests against ${early}`, at(100) / at(10), 1.1),
      target(`RSS after ${late} requests, MB`, at(100), 150, 0),
    ],
  };
}
