const SAFE_SCHEMES = new Set(["http:", "https:", "mailto:", "tel:", "sms:", "ftp:", "geo:", "webcal:"]);

/** Whether following this address only navigates. It is read as a browser reads it, which skips tabs and line ends. */
export function isSafeAddress(address: string): boolean {
  if (!address.includes(":")) return true;
  const base = "https://relative.invalid/";
  return URL.canParse(address, base) && SAFE_SCHEMES.has(new URL(address, base).protocol);
}
