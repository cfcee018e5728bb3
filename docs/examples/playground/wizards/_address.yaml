fields:
  address: { type: address, country: GB, required: true, label: Address }
