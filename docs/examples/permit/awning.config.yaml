locales: [en-GB, de-DE]
params:
  siteName: Example Council
