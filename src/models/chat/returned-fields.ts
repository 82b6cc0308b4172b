import { type Fields, recordsOf, textOf } from '../reply/wire-values.js';

/** Gemini's signatures, which may sit on a message or on a call. */
export function signaturesOf({ extra_content, thought_signature }: Fields): Fields | undefined {
  if (!extra_content && !thought_signature) return undefined;
  return { ...(extra_content ? { extra_content } : {}), ...(thought_signature ? { thought_signature } : {}) };
}

/** Gathers the fields of a message that its provider needs back, under the names they came with. */
export class ReturnedFields {
  #fields: Fields | undefined;
  readonly #details: Fields[] = [];

  add(delta: Fields, isWhole: boolean): void {
    this.#append('reasoning_content', delta.reasoning_content);
    this.#append('reasoning', delta.reasoning);
    const signatures = signaturesOf(delta);
    if (signatures) this.#fields = { ...this.#fields, ...signatures };
    if (!delta.reasoning_details) return;
    for (const piece of recordsOf(delta.reasoning_details)) {
      if (isWhole || !this.#extendDetail(piece)) this.#details.push(piece);
    }
  }

  all(): Fields | undefined {
    if (this.#details.length === 0) return this.#fields;
    const { reasoning: _repeatedInDetails, ...fields } = this.#fields ?? {};
    return { ...fields, reasoning_details: this.#details };
  }

  #append(name: string, piece: unknown): void {
    if (typeof piece !== 'string' || piece === '') return;
    this.#fields ??= {};
    this.#fields[name] = textOf(this.#fields[name]) + piece;
  }

  /** Text and summaries stream in pieces, with the signature last. An encrypted entry comes whole. */
  #extendDetail(piece: Fields): boolean {
    const last = this.#details.at(-1);
    if (!last || last.type !== piece.type || last.index !== piece.index || piece.data) return false;
    if ((last.signature && piece.text) || (last.id && piece.id && last.id !== piece.id)) return false;
    for (const [name, value] of Object.entries(piece)) {
      if (name === 'text' || name === 'summary') last[name] = textOf(last[name]) + textOf(value);
      else if (value && name !== '__proto__') last[name] = value;
    }
    return true;
  }
}
