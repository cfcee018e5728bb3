import { withServers } from "./server.js";
import { Visitor } from "./visitor.js";

export const quantile = (values, share) => values.toSorted((a, b) => a - b)[Math.floor((values.length - 1) * share)];
export const median = (values) =>
  (quantile(values, 0.5) -
    quantile(
      values.map((value) => -value),
      0.5,
    )) /
  2;

/**
 * `prepare(visitor, server)` checks the server's answers in full, and gives the operation to repeat. An operation
 * throws on a wrong answer.
 */
export async function connect(server, prepare, { connections }) {
  const visitors = Array.from({ length: connections }, () => new Visitor(server.port));
  return { visitors, operations: await Promise.all(visitors.map((visitor) => prepare(visitor, server))) };
}

export const requestsOf = (visitors) => visitors.reduce((sum, { requests }) => sum + requests, 0);

/** Repeats the operations side by side while `goesOn`, and gives the milliseconds that each took. */
export async function load(operations, goesOn) {
  const latencies = [];
  async function repeat(operation) {
    while (goesOn(latencies.length)) {
      const start = performance.now();
      await operation();
      latencies.push(performance.now() - start);
    }
  }
  await Promise.all(operations.map(repeat));
  return latencies;
}

async function measureRound(server, operations, seconds) {
  const before = await server.usage();
  const start = performance.now();
  const latencies = await load(operations, () => performance.now() - start < seconds * 1000);
  const elapsed = (performance.now() - start) / 1000;
  const after = await server.usage();
  const cpu = (after.cpu - before.cpu) / latencies.length;
  return { cpu, rate: latencies.length / elapsed, p99: quantile(latencies, 0.99), rss: after.rss };
}

/** Warms each contender up, then lets them take turns, so that whatever disturbs the machine disturbs them all. */
export function compare(contenders, prepare, options) {
  return withServers(contenders, options, async (servers) => {
    const entries = [];
    for (const server of servers) {
      await server.setUp?.(server);
      const { visitors, operations } = await connect(server, prepare, options);
      // V8 optimises a function after so many calls, not after so many seconds.
      await load(operations, () => requestsOf(visitors) < options.warmUp);
      entries.push({ server, operations, rounds: [] });
    }
    for (let round = 0; round < options.rounds; round++) {
      for (const { server, operations, rounds } of round % 2 ? entries.toReversed() : entries) {
        rounds.push(await measureRound(server, operations, options.seconds));
      }
    }
    for (const server of servers) await server.verify?.(server);
    return entries.map(({ server, rounds }) => ({ name: server.name, rounds }));
  });
}

/** The median of the two contenders' ratios of CPU within each round. */
export function cpuRatio(ours, theirs) {
  return median(ours.rounds.map(({ cpu }, round) => cpu / theirs.rounds[round].cpu));
}
