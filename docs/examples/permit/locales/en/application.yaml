home.title: Street parties
home.permit: Apply for a street party permit
home.barriers: Borrow road barriers
barriers.inStock: "Barriers in stock at this depot: {0}."
barriers.short: This depot has only {2} left.
barriers.gone: Somebody has just borrowed some of these barriers. Ask for fewer.
barriers.used: That voucher does not exist, or has been used.
