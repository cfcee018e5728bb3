import cookieParser from "cookie-parser";
// The wizard's routes do not load under Express 5.
import express from "express";
import wizard from "hmpo-form-wizard";
import { database } from "./database.js";
import { serveExpress } from "./express-app.js";

const submit = database.prepare("insert into submissions (answers) values (?)");

const fields = {
  name: { label: "Name", validate: ["required", { type: "maxlength", arguments: 80 }] },
  email: { label: "Email", validate: ["required", "email"] },
  street: { label: "Street", validate: ["required", { type: "maxlength", arguments: 120 }] },
  postcode: { label: "Postcode", validate: ["required", { type: "regex", arguments: /^\d{5}$/ }] },
  day: { label: "Day", validate: ["required", "date"] },
  guests: { label: "Guests", validate: ["required", "numeric"] },
};

class Step extends wizard.Controller {
  // Nunjucks cannot name a variable with a hyphen.
  getValues(req, res, next) {
    res.locals.csrfToken = res.locals["csrf-token"];
    super.getValues(req, res, next);
  }
}

class LastStep extends Step {
  saveValues(req, res, next) {
    super.saveValues(req, res, (error) => {
      const answers = Object.keys(fields).map((name) => [name, req.sessionModel.get(name)]);
      if (!error) submit.run(JSON.stringify(Object.fromEntries(answers)));
      next(error);
    });
  }
}

const steps = {
  "/applicant": { title: "Who is applying?", entryPoint: true, fields: ["name", "email"], next: "place" },
  "/place": { title: "Where is the party?", fields: ["street", "postcode"], next: "party" },
  "/party": { title: "When is the party?", fields: ["day", "guests"], controller: LastStep, next: "done" },
  "/done": { title: "Application sent", noPost: true },
};

serveExpress(express, (app) => {
  app.use(cookieParser());
  app.use("/permit", wizard(steps, fields, { name: "permit", template: "step", controller: Step }));
});
