# An invented service, run by an invented fund.
title: Apply for a playground grant
locale: en-GB
banner: This is an example service. [Tell us what you think](mailto:feedback@example.org).
footer:
  - { text: Privacy, url: https://example.org/privacy }
  - { text: Accessibility, url: https://example.org/accessibility }
opens: 2024-04-01T09:00
closes: 2041-03-31T17:00
prefill: [scheme]

start:
  content: |
    We pay 40% of the cost of building or repairing a public playground, up to £50,000.

    ## Before you start

    You will need:

    - your organisation's address
    - a quote for each piece of equipment
    - about 15 minutes

    > You can save your answers and come back later.

tasks: false
sections:
  you: { title: About you }
  project: { title: Your project }
  money: { title: Your grant }

steps:
  scheme:
    section: you
    fields:
      scheme:
        type: enum
        required: true
        label: Which scheme are you applying to?
        short: the scheme
        values: [build, repair]
        labels: { build: New playgrounds, repair: Repairs }
        hints: { build: For land with no play equipment, repair: For equipment that is worn or unsafe }
  birth:
    section: you
    fields:
      born:
        type: date
        as: parts
        required: true
        max: today
        label: What is your date of birth?
        hint: For example, 27 3 1985
        short: date of birth
        errors: { max: Your date of birth must be in the past }
  tooYoung:
    section: you
    when: (born | age) < 18
    end: true
    title: Ask an adult to apply
    content: You must be 18 or over. A teacher, parent or club leader can apply for you.
  contact:
    section: you
    title: How can we reach you?
    fields:
      name: { type: string, required: true, label: Full name, short: full name, autocomplete: name }
      email: { type: email, required: true, label: Email address, short: email address }
      phone: { type: phone, country: GB, label: Phone number }
      why:
        type: content
        as: details
        label: Why we ask for a phone number
        content: We may call to arrange a **site visit**. We never share your number.
      callAt: { type: time, label: Best time to call }
  organisation:
    section: you
    title: Which organisation do you speak for, {{ name }}?
    fields:
      organisation: { type: string, required: true, label: Name, short: the organisation's name }
      website: { type: url, label: Website }
      registeredIn: { type: country, as: autocomplete, required: true, label: Country of registration }
      charity:
        type: object
        required: false
        label: Charity details
        hint: Leave these empty if it is not a charity. You can [look up a charity](https://example.org/register).
        fields:
          number: { type: string, required: true, mask: '\d{6,8}', width: 10, label: Charity number }
          since: { type: month, label: Month of registration }
  office: { section: you, use: _address.yaml, under: office, title: "Where is {{ organisation }} based?" }
  samePost:
    section: you
    fields:
      samePost: { type: boolean, required: true, label: Should we send letters there? }
  postal:
    { section: you, use: _address.yaml, under: postal, when: samePost == false, title: Where should we send letters? }

  sites:
    section: project
    title: Your playgrounds
    repeat: { min: 1, max: 5, title: "{{ siteName }}" }
    steps:
      site:
        title: About the playground
        fields:
          siteName: { type: string, required: true, label: Name, short: the playground's name }
          sitePostcode: { type: postcode, country: GB, required: true, label: Postcode }
          area: { type: integer, required: true, min: 10, suffix: m², width: 5, label: Area }
          rented: { type: boolean, required: true, label: Is the land rented? }
          consentNeeded:
            { type: content, as: warning, when: rented, content: You will need the owner's written consent. }
      consent:
        when: rented
        fields:
          consent:
            type: file
            required: true
            accept: [application/pdf, image/*]
            maxSize: 5mb
            label: Upload the consent of the owner of {{ siteName }}
            short: owner's consent
      equipment:
        title: What will you buy for {{ siteName }}?
        repeat: { min: 1, max: 10, title: "{{ item }}", heading: Your equipment }
        fields:
          item: { type: string, required: true, label: Equipment }
          price: { type: money, currency: GBP, required: true, min: 1, label: Price with VAT }
      siteCost:
        title: The equipment for {{ siteName }}
        fields:
          cost: { type: money, currency: GBP, compute: 'equipment | sum: "price"', label: Total cost }
  access:
    section: project
    fields:
      access:
        type: list
        required: true
        label: What will help disabled children to play?
        hint: Select all that apply
        short: help for disabled children
        exclusive: none
        item:
          type: enum
          values: [paths, swing, quiet, none]
          labels: { paths: Step-free paths, swing: A wheelchair swing, quiet: A quiet area, none: None of these }
  benefit:
    section: project
    fields:
      benefit:
        type: text
        required: true
        maxWords: 150
        label: How will local children benefit?
        short: the benefit to children
        hint: |
          Tell us:

          - how many children live nearby
          - where they play now

  offer:
    section: money
    title: You could get {{ grant }}
    content: |
      This is 40% of your costs, up to £50,000.

      | Playground | Cost |
      | --- | --: |
      {% for site in sites %}| {{ site.siteName }} | {{ site.cost }} |
      {% endfor %}
    fields:
      grant: { type: money, currency: GBP, compute: 'sites | sum: "cost" | times: 0.4 | at_most: 50000', label: Grant }
      early: { type: content, as: inset, content: Do not start work until we have made a decision. }

review:
  content: By sending this application, you confirm that it is correct and that you can speak for {{ organisation }}.
  button: Accept and send
confirmation:
  title: Application sent
  content: |
    ## What happens next

    We will write to {{ email }} within six weeks about your grant of {{ grant }}.
