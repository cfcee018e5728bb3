import { service } from "awning";
import { addDemoData, DEMO_PEOPLE } from "../../tracker/demo-data.js";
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
    return { logins: DEMO_PEOPLE.map(([username]) => username) };
  },
  ready({ logins: [administrator, ...members] }) {
    if (!administrator) return;
    console.log(`Log in as ${administrator} (administrator), ${members.join(", ")}. Each password is the username.`);
  },
});
