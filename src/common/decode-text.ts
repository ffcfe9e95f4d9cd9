import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { UserError } from './user-error';

// UTF-32LE comes first, because its byte-order mark starts with the mark of UTF-16LE.
const BYTE_ORDER_MARKS: [charset: string, mark: number[]][] = [
  ['utf-32le', [0xff, 0xfe, 0, 0]],
  ['utf-32be', [0, 0, 0xfe, 0xff]],
  ['utf-8', [0xef, 0xbb, 0xbf]],
  ['utf-16le', [0xff, 0xfe]],
  ['utf-16be', [0xfe, 0xff]],
];
const REPLACEMENT_CHARACTER = '\uFFFD';
const LEGACY_CHARSET = 'windows-1252';

export function isKnownCharset(charset: string): boolean {
  // iconv-lite also knows Node's transfer encodings, which are not character sets.
  return !/^(base64|hex|binary)$/i.test(charset) && iconv.encodingExists(charset);
}

function markedCharset(bytes: Buffer): string | undefined {
  return BYTE_ORDER_MARKS.find(([, mark]) => mark.every((byte, index) => bytes[index] === byte))?.[0];
}

/** Decodes by the byte-order mark, or else by `charset`. Invalid bytes are refused, and never replaced. */
export function decodeText(bytes: Buffer, charset = 'utf-8'): string {
  const name = markedCharset(bytes) ?? charset;
  const misfit = (): UserError => new UserError(`is not valid ${name.toUpperCase()} text`);
  if (/^utf-?8$/i.test(name)) {
    if (!isUtf8(bytes)) throw misfit();
    return bytes.toString('utf8').replace(/^\uFEFF+/, '');
  }
  const text = iconv.decode(bytes, name);
  const isDamaged = /^(utf-?(16|32)|ucs)/i.test(name)
    ? bytes.length % 2 === 1 || !text.isWellFormed()
    : text.includes(REPLACEMENT_CHARACTER);
  if (isDamaged) throw misfit();
  return text.replace(/^\uFEFF+/, '');
}

/** Decodes a file as editors and shells save it. `isGuess` is true if Windows-1252 was used as the last resort. */
export function decodeFile(bytes: Buffer, declared?: string): { text: string; isGuess: boolean } {
  const charset = markedCharset(bytes) ?? declared ?? unmarkedUtf16(bytes);
  const isGuess = charset === undefined && !isUtf8(bytes);
  if (isGuess && holdsUtf8(bytes)) throw new UserError('mixes UTF-8 with another encoding');
  const text = decodeText(bytes, isGuess ? LEGACY_CHARSET : charset);
  // Ctrl-Z is the end-of-file mark of DOS tools.
  return { text: text.endsWith('\x1a') ? text.slice(0, -1) : text, isGuess };
}

/** Recognises UTF-16 without a byte-order mark: text that is mostly ASCII has a zero in every other byte. */
function unmarkedUtf16(bytes: Buffer): string | undefined {
  const sample = bytes.subarray(0, 512);
  const zerosAt = (parity: number): number => sample.filter((byte, i) => i % 2 === parity && !byte).length;
  const [even, odd] = [zerosAt(0), zerosAt(1)];
  if (Math.abs(even - odd) <= sample.length / 4) return undefined;
  return odd > even ? 'utf-16le' : 'utf-16be';
}

/** Looks for the UTF-8 of accented Latin letters, punctuation and emoji, which Windows-1252 would garble. */
function holdsUtf8(bytes: Buffer): boolean {
  return /\xc3[\x80-\xbf]|\xe2\x80[\x80-\xbf]|\xf0\x9f[\x80-\xbf]{2}/.test(bytes.toString('latin1'));
}
