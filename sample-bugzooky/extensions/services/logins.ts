import { service, type ServiceSetup } from "awning";
import { matchesHash } from "../../tracker/passwords.js";
import { keyOf } from "../../tracker/types.js";

const WINDOW = 15 * 60 * 1000;

type Verdict =
  | { readonly outcome: "accepted" | "unknownUser" | "wrongPassword" }
  | { readonly outcome: "throttled"; readonly wait: number };

interface Logins {
  /** Checks a password, and counts the attempt if it fails. It is slow, so call it outside a transaction. */
  verify(username: string, password: string, address: string): Promise<Verdict>;
}

/** The first is the tightest, so that a stranger's guesses do not soon lock the owner out from elsewhere. */
function countersOf(username: string, address: string) {
  return [
    { key: `login:pair:${address} ${keyOf(username)}`, limit: 10 },
    { key: `login:account:${keyOf(username)}`, limit: 50 },
    { key: `login:address:${address}`, limit: 100 },
  ] as const;
}

function createLogins({ store: { throttles }, services }: ServiceSetup): Logins {
  async function judge(username: string, password: string): Promise<Verdict> {
    const person = await services.people.named(username);
    if (!person) return { outcome: "unknownUser" };
    const hash = await services.people.passwordHash(person.id);
    return { outcome: hash && (await matchesHash(password, hash)) ? "accepted" : "wrongPassword" };
  }

  return {
    async verify(username, password, address) {
      const counters = countersOf(username, address);
      const throttled = async (): Promise<Verdict | undefined> => {
        const wait = Math.max(...(await Promise.all(counters.map(({ key, limit }) => throttles.peek(key, { limit })))));
        return wait > 0 ? { outcome: "throttled", wait } : undefined;
      };

      const judged = (await throttled()) ?? (await judge(username, password));
      // Guesses that were sent together all passed the first look.
      const verdict = (await throttled()) ?? judged;
      if (verdict.outcome === "accepted") await throttles.reset(counters[0].key);
      else if (verdict.outcome !== "throttled") {
        for (const { key, limit } of counters) await throttles.hit(key, { limit, window: WINDOW });
      }
      return verdict;
    },
  };
}

export default service({ name: "logins", create: createLogins });

declare module "awning" {
  interface Services {
    logins: Logins;
  }
}
