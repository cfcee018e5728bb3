import { remember } from "./remember.js";

// Intl knows how to write each currency, but not which one a region uses.

/** ISO 4217 codes that begin with the code of their region. */
const NATIONAL = `
  AED AFN ALL AMD AOA ARS AUD AWG AZN BAM BBD BDT BHD BIF BMD BND BOB BRL BSD BTN BWP BYN BZD CAD CDF CHF CLP CNY COP
  CRC CUP CVE CZK DJF DKK DOP DZD EGP ERN ETB FJD FKP GBP GEL GHS GIP GMD GNF GTQ GYD HKD HNL HTG HUF IDR ILS INR IQD
  IRR ISK JMD JOD JPY KES KGS KHR KMF KPW KRW KWD KYD KZT LAK LBP LKR LRD LSL LYD MAD MDL MGA MKD MMK MNT MOP MRU MUR
  MVR MWK MXN MYR MZN NAD NGN NIO NOK NPR NZD OMR PAB PEN PGK PHP PKR PLN PYG QAR RON RSD RUB RWF SAR SBD SCR SDG SEK
  SGD SHP SLE SOS SRD SSP STN SYP SZL THB TJS TMT TND TOP TRY TTD TWD TZS UAH UGX USD UYU UZS VES VND VUV WST YER ZAR
  ZMW ZWG`;

const SHARED = {
  AUD: "CC CX KI NF NR TV",
  CHF: "LI",
  DKK: "FO GL",
  EUR: "150 AD AT AX BE BG BL CY DE EA EE ES FI FR GF GP GR HR IC IE IT LT LU LV MC ME MF MQ MT NL PM PT RE SI SK SM VA XK YT",
  GBP: "GG IM JE",
  ILS: "PS",
  MAD: "EH",
  NOK: "SJ",
  NZD: "CK NU PN TK",
  USD: "AS BQ DG EC FM GU IO MH MP PR PW SV TC TL UM VG VI",
  XAF: "CF CG CM GA GQ TD",
  XCD: "AG AI DM GD KN LC MS VC",
  XCG: "CW SX",
  XOF: "BF BJ CI GW ML NE SN TG",
  XPF: "NC PF WF",
};

export const NO_CURRENCY = "XXX";

/** The currency of the locale's region, or of its language's likeliest region. */
export const currencyOf = remember((locale) => {
  const { region = "" } = new Intl.Locale(locale).maximize();
  const shared = Object.entries(SHARED).find(([, regions]) => regions.split(" ").includes(region));
  return shared?.[0] ?? NATIONAL.split(/\s+/).find((code) => code.slice(0, 2) === region) ?? NO_CURRENCY;
});
