import { randomBytes } from "node:crypto";
import { join } from "node:path";
import cookie from "@fastify/cookie";
import formBody from "@fastify/formbody";
import session from "@fastify/session";
import view from "@fastify/view";
import { Eta } from "eta";
import Fastify from "fastify";
import { BOOKING_FIELDS, BOOKING_SCHEMA, messagesOf } from "./booking.js";
import { listBugs, SESSION_LIFE, sessionStore } from "./database.js";

// A form shows all its errors, and Fastify's ajv stops at the first unless told otherwise.
const app = Fastify({ ajv: { customOptions: { allErrors: true } } });
app.register(cookie);
app.register(formBody);
app.register(session, {
  secret: randomBytes(32).toString("hex"),
  store: sessionStore,
  cookie: { secure: false, sameSite: "lax", maxAge: SESSION_LIFE },
  // The defaults would write the session on every request.
  rolling: false,
  saveUninitialized: false,
});
app.register(view, { engine: { eta: new Eta() }, root: join(import.meta.dirname, "views/eta"), production: true });

function onRequest(request, reply, done) {
  if (request.session.name) done();
  else reply.redirect("/login", 303);
}

function drawBooking(request, reply, errors) {
  const data = { user: request.session.name, fields: BOOKING_FIELDS, values: request.body ?? {}, errors };
  return reply.viewAsync("booking", data);
}

app.post("/login", async (request, reply) => {
  await request.session.regenerate();
  request.session.name = request.body.name;
  return reply.redirect("/bugs", 303);
});

app.register(async (site) => {
  site.addHook("onRequest", onRequest);
  site.get("/bugs", (request, reply) => reply.viewAsync("bugs", { user: request.session.name, bugs: listBugs() }));
  site.get("/booking", (request, reply) => drawBooking(request, reply));
  site.post("/booking", { schema: { body: BOOKING_SCHEMA }, attachValidation: true }, (request, reply) => {
    if (!request.validationError) return reply.redirect("/bugs", 303);
    return drawBooking(request, reply.code(422), messagesOf(request.validationError.validation));
  });
});

console.log(await app.listen({ port: 0, host: "127.0.0.1" }));
