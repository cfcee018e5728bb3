import { service } from "awning";
import { addDemoData } from "../../tracker/demo-data.js";
import { isDemoHash } from "../../tracker/passwords.js";
import { isDemo } from "../../tracker/settings.js";

/** In demo mode, fills an empty database and prints who can log in. */
export default service({
  name: "demo",
  async create({ config, services, store }) {
    if (!isDemo(config)) return { logins: [] };
    await store.transaction(async () => {
      // Of several nodes that start together, the first adds the data and the others find it there.
      await services.people.lock();
      if ((await services.people.all()).length === 0) await addDemoData(services);
    });
    const logins: string[] = [];
    for (const { id, username, administrator } of await services.people.accounts()) {
      const hash = await services.people.passwordHash(id);
      if (hash && isDemoHash(hash)) logins.push(administrator ? `${username} (administrator)` : username);
    }
    return { logins };
  },
  ready({ logins }) {
    if (logins.length) console.log(`Log in as ${logins.join(", ")}. Each password is the username.`);
  },
});
