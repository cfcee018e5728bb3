import { createHash, randomBytes } from "node:crypto";
import { service, type ServiceSetup } from "awning";
import type { Database } from "../../tracker/tables.js";

/** The one-time link that makes the first administrator. */
interface Setup {
  /** The link's path, unless there is an administrator already. Each node's link works until one is used. */
  invite(): Promise<string | undefined>;
  accepts(token: string): Promise<boolean>;
  close(): Promise<void>;
}

const digestOf = (token: string): string => createHash("sha256").update(token).digest("hex");

function createSetup({ db: untyped, services }: ServiceSetup): Setup {
  const db: Database = untyped;

  async function hasAdministrator(): Promise<boolean> {
    const canLogIn = await services.people.withPassword();
    return (await services.people.accounts()).some(({ id, administrator }) => administrator && canLogIn.includes(id));
  }

  return {
    async invite() {
      if (await hasAdministrator()) return undefined;
      const token = randomBytes(24).toString("base64url");
      await db
        .insertInto("setup_tokens")
        .values({ digest: digestOf(token) })
        .execute();
      return `/bugzooky/Setup.action?token=${token}`;
    },

    async accepts(token) {
      const found = await db.selectFrom("setup_tokens").selectAll().where("digest", "=", digestOf(token)).execute();
      return found.length > 0 && !(await hasAdministrator());
    },

    async close() {
      await db.deleteFrom("setup_tokens").execute();
    },
  };
}

export default service({
  name: "setup",
  create: createSetup,
  async ready(setup, { url }) {
    const path = await setup.invite();
    if (path) console.log(`Bugzooky has no administrator yet. This link makes one, and works once:\n  ${url}${path}`);
  },
});

declare module "awning" {
  interface Services {
    setup: Setup;
  }
}
