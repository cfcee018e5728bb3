import { setTimeout as sleep } from "node:timers/promises";
import { readFileSync } from "node:fs";

/** An action that tells which process answered. */
export const WHO = `import { action, json } from "awning";
export default action({ url: "/who", events: { tell: { get: true, handle: () => json(process.pid) } } });`;

/** On a connection of its own, so that the next may reach another worker. */
export async function whoAnswers(url) {
  return (await fetch(`${url}/who`, { headers: { connection: "close" } })).json();
}

export function isAlive(pid) {
  try {
    process.kill(pid, 0);
    // In a container, nothing may collect an orphan that has ended.
    return process.platform !== "linux" || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
  } catch {
    return false;
  }
}

/** Tries until `attempt` stops throwing. */
export async function eventually(attempt) {
  for (let triesLeft = 400; ; triesLeft--) {
    try {
      return await attempt();
    } catch (error) {
      if (triesLeft === 0) throw error;
      await sleep(50);
    }
  }
}
