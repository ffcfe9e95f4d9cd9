import { isUtf8 } from 'node:buffer';
import { decodeFile } from '../../common/decode-text';
import { UserError } from '../../common/user-error';
import type { FileContent, ReadContext } from './file-content';

export const SQLITE_SIGNATURE = 'SQLite format 3\0';
const ZIP_SIGNATURE = 'PK\x03\x04';

const SIGNATURES: [start: string, problem: string][] = [
  [
    '\xd0\xcf\x11\xe0',
    'is an old Excel workbook (.xls), or one with a password; save it as .xlsx or as "CSV UTF-8"',
  ],
  ['\x1f\x8b', 'is compressed with gzip; unpack it first'],
  ['%PDF-', 'is a PDF; export the events as iCalendar (.ics), CSV or JSON instead'],
  [SQLITE_SIGNATURE, 'is a SQLite database; only the command "coding-events import" reads those'],
];

/** What a file's name or its HTTP headers say about it. */
export interface Declared {
  /** A media type, or the extension of its name. */
  type?: string;
  charset?: string;
  /** Any other format is refused. */
  mustBeCalendar?: boolean;
}

/**
 * The content decides the format. The name or the media type only settles what the content leaves open.
 * A format's reader is loaded when it is needed.
 */
export async function readFile(
  bytes: Buffer,
  declared: Declared,
  context: ReadContext,
): Promise<FileContent> {
  const start = bytes.toString('latin1', 0, 64);
  if (start.startsWith(ZIP_SIGNATURE) && !declared.mustBeCalendar)
    return (await import('./sheets/read-workbook')).readWorkbook(bytes, context);
  if (context.sheets?.length) context.warn('is not a workbook, so --sheet (over HTTP: sheet=) has no effect');
  const foreign = SIGNATURES.find(([signature]) => start.startsWith(signature));
  if (foreign) throw new UserError(foreign[1]);
  const text = decode(
    /BEGIN:VCALENDAR/i.test(start) ? withWholeCharacters(bytes, context) : bytes,
    declared.charset,
    context,
  );
  const head = text.trimStart().slice(0, 4096);
  const hint = declared.type ?? '';

  if (head === '') throw new UserError('is empty');
  if (/^BEGIN:\s*V(CALENDAR|EVENT)/i.test(head))
    return (await import('./calendar/read-calendar')).readCalendar(text, context);
  if (/^<(!doctype html|!--|html|head|body|meta|table|\?xml)/i.test(head)) {
    throw new UserError(
      "is a web page (HTML or XML), not a calendar or a sheet; download the calendar's iCal (.ics) address, or export as CSV",
    );
  }
  if (declared.mustBeCalendar) throw notACalendar();
  // One or two NULs do not make a file binary. They are removed from their cells later.
  if (head.split('\0').length > 3)
    throw new UserError('is not a text file; export the events as iCalendar (.ics), CSV or JSON');
  if (/^(\[\s*[{\]]|\{\s*["}])/.test(head) || (/^(\[|\{|\/[/*])/.test(head) && !/[ct]sv$/.test(hint)))
    return (await import('./json/read-json')).readJson(text, context);
  if (/(calendar|\.ics)$/.test(hint)) throw notACalendar();
  if (/jsonl?$/.test(hint)) throw new UserError('is not a JSON array of objects, nor JSON Lines');
  return (await import('./sheets/read-csv')).readCsv(text, context);
}

function notACalendar(): UserError {
  return new UserError('is not an iCalendar file, which starts with BEGIN:VCALENDAR');
}

function decode(bytes: Buffer, charset: string | undefined, context: ReadContext): string {
  try {
    const { text, isGuess } = decodeFile(bytes, charset);
    if (isGuess)
      context.warn('is not UTF-8, and was read as Windows-1252; if letters look wrong, save it as UTF-8');
    return text;
  } catch (error) {
    throw error instanceof UserError ? new UserError(`${error.message}; save it as UTF-8`) : error;
  }
}

/**
 * Some calendars fold a line in the middle of a character. This moves the character's last bytes back before the fold.
 * Other calendars cut a text off in the middle of a character. Such a cut gives only a warning, because a subscriber
 * cannot repair the file.
 */
function withWholeCharacters(bytes: Buffer, context: ReadContext): Buffer {
  if (isUtf8(bytes)) return bytes;
  const mended = Buffer.from(
    bytes.toString('latin1').replace(/(\r?\n[ \t])([\x80-\xbf]{1,3})/g, '$2$1'),
    'latin1',
  );
  if (isUtf8(mended)) return mended;
  const text = mended.toString();
  const broken = text.length - text.replaceAll('\uFFFD', '').length;
  const whole = text.replace(/[\0-\x7f]+/g, '').length - broken;
  if (whole <= broken) return bytes;
  context.warn('has characters that are not valid UTF-8, and were stored as \uFFFD');
  return Buffer.from(text);
}
