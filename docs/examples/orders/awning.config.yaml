params:
  siteName: Example Supplies
