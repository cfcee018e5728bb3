title: Apply for a street party permit
steps:
  applicant:
    title: Who is applying?
    fields:
      name: { type: string, required: true, maxLength: 80 }
      email: { type: email, required: true }
  place:
    title: Where is the party?
    fields:
      street: { type: string, required: true, maxLength: 120 }
      postcode: { type: string, required: true, mask: '\d{5}' }
  party:
    title: When is the party?
    fields:
      day: { type: date, required: true }
      guests: { type: integer, required: true, min: 1 }
review: false
finish: store
