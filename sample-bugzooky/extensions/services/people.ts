import { service, type ServiceSetup } from "awning";
import { isDemoHash } from "../../tracker/passwords.js";
import { isDemo } from "../../tracker/settings.js";
import type { Database } from "../../tracker/tables.js";
import { type Account, keyOf, type Person } from "../../tracker/types.js";

const PERSON = ["id", "username", "firstName", "lastName"] as const;
const ACCOUNT = [...PERSON, "email", "administrator"] as const;

type Details = Omit<Account, "id">;

function toRow({ username, firstName, lastName, email, administrator }: Details) {
  return { username, usernameKey: keyOf(username), firstName, lastName, email, administrator };
}

function createPeople(setup: ServiceSetup) {
  const db: Database = setup.db;
  const people = db.selectFrom("people");
  // A database that the demo has filled must not let its public passwords into a real site.
  const isUsable = (hash: string | null | undefined): hash is string =>
    typeof hash === "string" && (isDemo(setup.config) || !isDemoHash(hash));

  return {
    all: (): Promise<Person[]> => people.select(PERSON).orderBy("usernameKey").execute(),
    find: (id: number): Promise<Person | undefined> => people.select(PERSON).where("id", "=", id).executeTakeFirst(),
    named: (username: string): Promise<Person | undefined> =>
      people.select(PERSON).where("usernameKey", "=", keyOf(username)).executeTakeFirst(),
    accounts: (): Promise<Account[]> => people.select(ACCOUNT).orderBy("id").execute(),

    /** The account behind a session. One that a demo password opened ends with demo mode. */
    async account(id: number): Promise<Account | undefined> {
      const row = await people
        .select([...ACCOUNT, "passwordHash"])
        .where("id", "=", id)
        .executeTakeFirst();
      if (!row) return undefined;
      const { passwordHash, ...account } = row;
      return isUsable(passwordHash) ? account : undefined;
    },

    /** Makes other changes to people wait until this transaction ends, so that what it checked stays true. */
    lock: (): Promise<void> => setup.store.lock("people"),

    add: (details: Details, passwordHash: string | null, id?: number): Promise<Person> =>
      db
        .insertInto("people")
        .values({ id, ...toRow(details), passwordHash })
        .returning(PERSON)
        .executeTakeFirstOrThrow(),

    async update(id: number, details: Details): Promise<void> {
      await db.updateTable("people").set(toRow(details)).where("id", "=", id).execute();
    },

    async remove(id: number): Promise<void> {
      await db.deleteFrom("people").where("id", "=", id).execute();
    },

    async passwordHash(id: number): Promise<string | undefined> {
      const row = await people.select("passwordHash").where("id", "=", id).executeTakeFirst();
      return isUsable(row?.passwordHash) ? row.passwordHash : undefined;
    },

    async setPasswordHash(id: number, passwordHash: string): Promise<void> {
      await db.updateTable("people").set({ passwordHash }).where("id", "=", id).execute();
    },

    /** The ids of those who have a password to log in with. */
    async withPassword(): Promise<number[]> {
      const rows = await people.select(["id", "passwordHash"]).execute();
      return rows.filter(({ passwordHash }) => isUsable(passwordHash)).map(({ id }) => id);
    },
  };
}

export default service({ name: "people", create: createPeople });

declare module "awning" {
  interface Services {
    people: ReturnType<typeof createPeople>;
  }
}
