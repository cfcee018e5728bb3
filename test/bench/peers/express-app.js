import { randomBytes } from "node:crypto";
import { join } from "node:path";
import session from "express-session";
import nunjucks from "nunjucks";
import { SESSION_LIFE, sessionStore } from "./database.js";

/** Serves Express with sessions and Nunjucks, and whatever `addRoutes` gives it. */
export function serveExpress(express, addRoutes) {
  const app = express();
  nunjucks.configure(join(import.meta.dirname, "views/nunjucks"), { express: app, autoescape: true });
  app.set("view engine", "njk");
  // No other contender hashes its pages.
  app.set("etag", false);
  app.use(
    session({
      secret: randomBytes(32).toString("hex"),
      store: Object.assign(new session.Store(), sessionStore),
      cookie: { sameSite: "lax", maxAge: SESSION_LIFE },
      resave: false,
      saveUninitialized: false,
    }),
  );
  app.use(express.urlencoded({ extended: false }));
  addRoutes(app);
  const server = app.listen(0, "127.0.0.1", () => console.log(`http://127.0.0.1:${server.address().port}`));
}
