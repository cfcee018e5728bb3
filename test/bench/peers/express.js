import express from "express5";
import { listBugs } from "./database.js";
import { serveExpress } from "./express-app.js";

serveExpress(express, (app) => {
  app.post("/login", (req, res) => {
    req.session.name = req.body.name;
    res.redirect(303, "/bugs");
  });
  app.get("/bugs", (req, res) => {
    if (req.session.name) res.render("bugs", { user: req.session.name, bugs: listBugs() });
    else res.redirect(303, "/login");
  });
});
