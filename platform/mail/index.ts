// What the parts that assemble an application (app, cli and the public API) use of mail.
export { type AttachmentMaker, checkAttachments, Mailer } from "./mailer.js";
export { type Mail, mailboxOf, type MailOptions, type SentMail } from "./message.js";
export { findMarkdownViews, type MailViews, missingView } from "./render.js";
export { eraseMessageFiles, mailSettings } from "./transport.js";
