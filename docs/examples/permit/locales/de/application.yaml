# Model-written translation.
home.title: Straßenfeste
home.permit: Genehmigung für ein Straßenfest beantragen
home.barriers: Absperrungen ausleihen

permit.wizard.title: Genehmigung für ein Straßenfest beantragen
permit.steps.applicant.title: Wer stellt den Antrag?
permit.name: Vollständiger Name
permit.kind: Art des Antragstellers
permit.kind.person: Anwohnerin oder Anwohner
permit.kind.company: Ein Unternehmen
permit.steps.company.title: Welches Unternehmen?
permit.companyNumber: Unternehmensnummer
permit.companyNumber.hint: Acht Ziffern, etwa 01234567.
permit.steps.party.title: Angaben zum Fest
permit.day: Tag des Festes
permit.guests: Zahl der Gäste
permit.music: Es gibt Musik über Lautsprecher
permit.musicEnds: Ende der Musik
permit.musicEnds.six: 18 Uhr
permit.musicEnds.eight: 20 Uhr
permit.musicEnds.ten: 22 Uhr
permit.map: Plan der Straße
permit.map.hint: Markieren Sie den Abschnitt, der gesperrt werden soll.
permit.steps.tooBig.title: Dafür ist eine Veranstaltungserlaubnis nötig
permit.steps.tooBig.text: Ein Straßenfest hat höchstens 500 Gäste. Ändern Sie die Zahl oder beantragen Sie eine Veranstaltungserlaubnis.
permit.steps.stewards.title: Wer übernimmt den Ordnungsdienst?
permit.steps.stewards.text: Bei mehr als 50 Gästen sind ein bis fünf Ordner nötig.
permit.steps.stewards.item: Ordner
permit.stewardName: Name des Ordners
permit.review.button: Antrag senden
permit.confirmation.title: Ihr Antrag wurde gesendet

barriers.wizard.title: Absperrungen ausleihen
barriers.sections.you.title: Über Sie
barriers.sections.loan.title: Die Absperrungen
barriers.steps.contact.title: Wie erreichen wir Sie?
barriers.email: E-Mail-Adresse
barriers.phone: Telefonnummer
barriers.steps.depot.title: Wo holen Sie sie ab?
barriers.depot: Lager
barriers.steps.amount.title: Wie viele brauchen Sie?
barriers.barriers: Zahl der Absperrungen
barriers.inStock: "Vorrätige Absperrungen in diesem Lager: {0}."
barriers.short: Dieses Lager hat nur noch {2}.
barriers.gone: Jemand hat gerade einige dieser Absperrungen ausgeliehen. Fragen Sie weniger an.
barriers.steps.voucher.title: Für so viele brauchen Sie einen Gutschein
barriers.voucher: Gutscheincode
barriers.voucher.hint: Versuchen Sie SUMMER.
barriers.used: Diesen Gutschein gibt es nicht, oder er wurde schon eingelöst.
