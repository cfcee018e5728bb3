# yaml-language-server: $schema=../../../../schemas/wizard.schema.json
title: Apply for a street party permit
steps:
  applicant:
    title: Who is applying?
    fields:
      name: { type: string, required: true, maxLength: 80, label: Full name, autocomplete: name }
      kind:
        type: enum
        values: [person, company]
        required: true
        label: Type of applicant
        labels: { person: A resident, company: A company }
  company:
    when: kind == "company"
    title: Which company?
    fields:
      companyNumber:
        { type: string, required: true, mask: '\d{8}', label: Company number, hint: "Eight digits, like 01234567." }
  party:
    title: About the party
    fields:
      day: { type: date, required: true, label: Day of the party }
      guests: { type: integer, required: true, min: 1, label: Number of guests }
      music: { type: boolean, label: There will be amplified music }
      musicEnds:
        when: music
        type: enum
        values: [six, eight, ten]
        required: true
        label: End of the music
        labels: { six: 6 pm, eight: 8 pm, ten: 10 pm }
      map: { type: file, maxSize: 5mb, label: Map of the street, hint: Mark the part that you want to close. }
  tooBig:
    when: guests > 500
    title: This needs an events licence
    text: A street party has at most 500 guests. Go back to change the number, or ask the council for an events licence.
    end: true
  stewards:
    when: guests > 50
    title: Who will be the stewards?
    text: A party of more than 50 guests needs one to five stewards.
    repeat: { min: 1, max: 5, title: Steward }
    fields:
      stewardName: { type: string, required: true, label: Name of the steward }
review:
  button: Send the application
confirmation:
  title: Your application has been sent
finish: store
