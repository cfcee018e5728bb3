import { escapeHtml, Html } from "../../support/html.js";
import { asMarkup, CHARACTERS } from "../text.js";

// The two private-use planes. Any such character already in the text gets a stand-in too, so none can be forged.
const FIRST = 0xf0000;
const PRIVATE = /[\u{f0000}-\u{10ffff}]/gu;
const SIGNS = /&#?\w+;|[&<>"'\u{f0000}-\u{10ffff}]/gu;
const TAGS_AND_SIGNS = new RegExp(`<[a-zA-Z/!][^<>]*>|${SIGNS.source}`, "gu");

/**
 * Lets a filter for plain text work on markup. Escaped text is decoded, and each piece of real markup is swapped for
 * one character that the filter can move or drop but not alter. Afterwards the text is escaped and the pieces return.
 */
export class StandIns {
  private readonly pieces: string[] = [];
  private readonly characters = new Map<string, string>();

  /** With `wholeTags`, a tag is one piece with all its attributes. Otherwise only its brackets and quotes are pieces. */
  constructor(private readonly wholeTags: boolean) {}

  hide(value: unknown): unknown {
    if (Array.isArray(value)) return value.map((item) => this.hide(item));
    if (value instanceof Html) {
      const pattern = this.wholeTags ? TAGS_AND_SIGNS : SIGNS;
      return value.markup.replace(pattern, (piece) => CHARACTERS.get(piece) ?? this.standInFor(piece));
    }
    return typeof value === "string" ? value.replace(PRIVATE, (character) => this.standInFor(character)) : value;
  }

  restore(value: unknown): unknown {
    if (Array.isArray(value)) return value.map((item) => this.restore(item));
    if (typeof value !== "string") return value;
    const pieceFor = (character: string): string => this.pieces[Number(character.codePointAt(0)) - FIRST] ?? character;
    return asMarkup(escapeHtml(value).replace(PRIVATE, pieceFor));
  }

  private standInFor(piece: string): string {
    const character = this.characters.get(piece) ?? String.fromCodePoint(FIRST + this.pieces.push(piece) - 1);
    this.characters.set(piece, character);
    return character;
  }
}
