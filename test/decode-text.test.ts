import { describe, expect, it } from 'vitest';
import { decodeText, detectEncoding } from '../src/decode-text.js';

const utf16le = (text) => Buffer.from(text, 'utf16le');
const utf16be = (text) => utf16le(text).swap16();

describe.each(['Café “menu” €5 🍜\r\n', 'Привет, как дела?\n', '名前,値段\n寿司,500\n', 'a'])(
  '%j',
  (text) => {
    it.each([
      ['utf-8', Buffer.from(text)],
      ['utf-8', Buffer.from(`\ufeff${text}`)],
      ['utf-16le', utf16le(text)],
      ['utf-16le', utf16le(`\ufeff${text}`)],
      ['utf-16be', utf16be(text)],
      ['utf-16be', utf16be(`\ufeff${text}`)],
    ])('is read from %s (form %#)', (encoding, bytes) => {
      expect(detectEncoding(bytes)).toBe(encoding);
      expect(decodeText(bytes)).toBe(text);
    });
  },
);

it('reads Windows-1252, with the characters that Latin-1 lacks', () => {
  const bytes = Uint8Array.of(0x93, 0x80, 0x35, 0x94, 0x20, 0x97, 0x20, 0x63, 0x61, 0x66, 0xe9);
  expect(detectEncoding(bytes)).toBe('windows-1252');
  expect(decodeText(bytes)).toBe('“€5” — café');
});

it('takes a cut-off character for UTF-8 in a head, but not at the end of a whole file', () => {
  expect(detectEncoding(Buffer.from('price €').subarray(0, -1))).toBe('utf-8');
  expect(decodeText(Buffer.from('café', 'latin1'))).toBe('café');
});

it('does not take a stray NUL for UTF-16', () => {
  for (const text of ['id,name\n1,A\0B\n', `${'line of text\n'.repeat(20)}\0`])
    expect(decodeText(Buffer.from(text))).toBe(text);
});

it('keeps UTF-8 that has one stray byte', () => {
  expect(decodeText(Buffer.concat([Buffer.from('“café” '), Buffer.of(0xe9, 0x21)]))).toBe('“café” \ufffd!');
});

it('reads an empty file', () => {
  expect(decodeText(new Uint8Array())).toBe('');
});
