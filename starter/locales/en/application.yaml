home.title: Welcome
home.lead: This page is views/home.liquid. Change it while npm run dev is running, and the browser follows.

hello.title: Say hello
hello.name: Your name
hello.greet: Greet me
hello.greeting: Hello, {0}!

feedback.wizard.title: Give feedback
