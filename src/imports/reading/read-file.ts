import { isUtf8 } from 'node:buffer';
import { extname } from 'node:path';
import { decodeFile } from '../../common/decode-text';
import { UserError } from '../../common/user-error';
import type { FileContent, ReadContext } from './file-content';
import { readCalendar } from './calendar/read-calendar';
import { readCsv } from './csv';
import { readJson } from './json';

export const SQLITE_SIGNATURE = 'SQLite format 3\0';

const SAVE_AS_CSV = 'open it, and save it as "CSV UTF-8"';
const SIGNATURES: [start: string, problem: string][] = [
  [
    'PK\x03\x04',
    `is an Excel workbook (.xlsx) or another ZIP archive; ${SAVE_AS_CSV}, or unpack the .ics files in it`,
  ],
  ['\xd0\xcf\x11\xe0', `is an old Excel workbook (.xls); ${SAVE_AS_CSV}`],
  ['\x1f\x8b', 'is compressed with gzip; unpack it first'],
  ['%PDF-', 'is a PDF; export the events as iCalendar (.ics), CSV or JSON instead'],
  [SQLITE_SIGNATURE, 'is a SQLite database; only the command "coding-events import" reads those'],
];

/** The content decides the format. The name or the media type only settles what the content leaves open. */
export function readFile(
  bytes: Buffer,
  declared: { type?: string; charset?: string },
  context: ReadContext,
): Promise<FileContent> {
  const start = bytes.toString('latin1', 0, 64);
  const foreign = SIGNATURES.find(([signature]) => start.startsWith(signature));
  if (foreign) throw new UserError(foreign[1]);
  const text = decode(
    /BEGIN:VCALENDAR/i.test(start) ? withWholeCharacters(bytes) : bytes,
    declared.charset,
    context,
  );
  const head = text.trimStart().slice(0, 4096);
  const hint = declared.type ?? extname(context.file).toLowerCase();

  if (head === '') throw new UserError('is empty');
  if (/^BEGIN:\s*V(CALENDAR|EVENT)/i.test(head)) return readCalendar(text, context);
  if (/^<(!doctype html|!--|html|head|body|meta|table|\?xml)/i.test(head)) {
    throw new UserError(
      "is a web page (HTML or XML), not a calendar or a sheet; download the calendar's iCal (.ics) address, or export as CSV",
    );
  }
  if (head.includes('\0'))
    throw new UserError('is not a text file; export the events as iCalendar (.ics), CSV or JSON');
  if (/^(\[\s*[{\]]|\{\s*["}])/.test(head) || (/^(\[|\{|\/[/*])/.test(head) && !/[ct]sv$/.test(hint)))
    return readJson(text, context);
  if (/(calendar|\.ics)$/.test(hint))
    throw new UserError('is not an iCalendar file, which starts with BEGIN:VCALENDAR');
  if (/jsonl?$/.test(hint)) throw new UserError('is not a JSON array of objects, nor JSON Lines');
  return readCsv(text, context);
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

/** Some calendars fold a line in the middle of a character. Its last bytes move back before the fold. */
function withWholeCharacters(bytes: Buffer): Buffer {
  if (isUtf8(bytes)) return bytes;
  const mended = Buffer.from(
    bytes.toString('latin1').replace(/(\r?\n[ \t])([\x80-\xbf]{1,3})/g, '$2$1'),
    'latin1',
  );
  return isUtf8(mended) ? mended : bytes;
}
