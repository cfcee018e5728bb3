# Answers at /feedback. `npx awning submissions feedback` prints what people have sent.
title: Give feedback
layout: site
steps:
  visit:
    title: How was your visit?
    fields:
      happy: { type: boolean, required: true, label: Did you find what you came for? }
  problem:
    when: happy == false
    title: What went wrong?
    fields:
      details: { type: text, required: true, maxLength: 2000, label: What were you looking for? }
      email: { type: email, hint: Only if you would like an answer. }
