import fc from 'fast-check';

const oneOf = (...values: string[]) => fc.constantFrom(...values);
const joined = (piece: fc.Arbitrary<string>, separator: string, maxLength: number) =>
  fc.array(piece, { maxLength }).map((pieces) => pieces.join(separator));

const AWKWARD = [
  ...' \t\n\r\0",;:=\\<>&[]{}\'/.-+@%0aZé🦀\u202f',
  '\r\n',
  '\r\n ',
  '""',
  '9999',
  '0000',
  '-1',
  '1e99',
  '__proto__',
  'constructor',
  'eyJ',
  '<a ',
  '&#',
];
const PUMPED_CHARACTERS = 200_000;

type Edit = (text: string) => string;

const edit: fc.Arbitrary<Edit> = fc
  .tuple(fc.nat(), fc.integer({ min: 1, max: 30 }), oneOf(...AWKWARD), fc.nat(19))
  .map(([place, length, piece, kind]) => (text) => {
    // fast-check favours small numbers, and the start of a file is the least of it.
    const start = (place * 7919) % (text.length + 1);
    const [before, part, after] = [
      text.slice(0, start),
      text.slice(start, start + length),
      text.slice(start + length),
    ];
    const pump = (unit: string) =>
      unit.repeat(text.length > PUMPED_CHARACTERS ? 2 : PUMPED_CHARACTERS / (unit.length || 1));
    if (kind < 6) return before + piece + part + after;
    if (kind < 9) return before + piece + text.slice(start + 1);
    if (kind < 11) return before + after;
    if (kind < 13) return before + part + part + after;
    if (kind < 17)
      return (
        before +
        text
          .slice(start)
          .replace(/\d+/, (digits) => (piece.match(/\d/)?.[0] ?? String(length % 10)).repeat(digits.length))
      );
    return before + pump(kind === 17 ? piece : part.slice(0, kind === 18 ? 3 : 30)) + part + after;
  });

/** With a few pieces put in, taken out, doubled, or repeated until they make 200 KB. */
export const mutated = (text: fc.Arbitrary<string>) =>
  fc
    .tuple(text, fc.array(edit, { minLength: 1, maxLength: 3 }))
    .map(([start, edits]) => edits.reduce((result, one) => one(result), start));

const ZONES = [
  'Europe/Vienna',
  'EST',
  'UTC',
  'Own',
  'Pacific/Apia',
  '(UTC+01:00) Amsterdam, Berlin',
  'GMT+14',
  'Nowhere',
];

const dateWords = oneOf(
  ...'March Mar. Dez 5 7th 31 13 2031 31 0001 9999 6:00 18:00 00:00 12 PM am Uhr - – → to , . / (GMT+1) (EST) CET Z +02:00'.split(
    ' ',
  ),
);
export const humanDate = fc.oneof(
  joined(dateWords, ' ', 7),
  joined(dateWords, '', 7),
  oneOf(
    '',
    '2031-03-04',
    '9999-12-31',
    '0001-01-01 00:30',
    '2031-03-04T18:00Z',
    '4.3.2031',
    '47911.75',
    '6:00',
    '8:00 PM',
    '23:00-01:00',
    'March 5-7, 2031',
    'March 18, 2031 6:00 PM (GMT+1) → 8:00 PM',
  ),
);

export const html = joined(
  oneOf(
    ...'<p> </p> <br> <ul> <li> </ul> <ol> <table> <tr> <td> <b> </b> </a> <pre> <blockquote> <!-- --> <script> &amp; &#0; &#xd800; ` text <T>'.split(
      ' ',
    ),
    '<a href="https://example.org">',
    ' ',
    '\n',
  ),
  '',
  25,
);

const time = fc
  .tuple(
    oneOf('20310304', '20310330', '20301027', '20310311', '00010101', '99991231', '20310231'),
    oneOf('', 'T000000', 'T023000', 'T180000Z', 'T235959Z'),
  )
  .map((parts) => parts.join(''));
const timeProperty = (name: string) =>
  fc
    .tuple(oneOf('', '', ...ZONES.map((zone) => `;TZID="${zone}"`)), time)
    .map(([zone, value]) => `${name}${zone}:${value}`);
const rule = fc
  .tuple(
    oneOf('DAILY', 'WEEKLY', 'MONTHLY', 'YEARLY'),
    joined(
      oneOf(
        'INTERVAL=2',
        'INTERVAL=0',
        'BYDAY=-1SU',
        'BYDAY=MO,TU',
        'BYMONTHDAY=31',
        'BYSETPOS=-1',
        'BYHOUR=2,3',
      ),
      ';',
      2,
    ),
    oneOf('COUNT=3', 'COUNT=0', 'COUNT=9', 'UNTIL=20300101T000000Z'),
  )
  .map((parts) => `RRULE:FREQ=${parts.join(';')}`);
const property = fc.oneof(
  ...['DTEND', 'RECURRENCE-ID', 'EXDATE', 'RDATE'].map(timeProperty),
  rule,
  oneOf('UID:a', 'UID:b'),
  oneOf(
    'SEQUENCE:1',
    'SEQUENCE:2',
    'STATUS:CANCELLED',
    'CLASS:PRIVATE',
    'DURATION:P1D',
    'DURATION:-PT1H',
    'DURATION:P3000000D',
  ),
  oneOf(
    'URL:example.org/a',
    'CATEGORIES:a,b\\,c',
    'LOCATION:Hall',
    'DESCRIPTION;ENCODING=QUOTED-PRINTABLE:=C3=A9',
    'X-MICROSOFT-CDO-ALLDAYEVENT:TRUE',
  ),
);
const vevent = fc
  .tuple(oneOf('SUMMARY:Go', 'SUMMARY:Rust'), timeProperty('DTSTART'), joined(property, '\r\n', 5))
  .map((lines) => ['BEGIN:VEVENT', ...lines, 'END:VEVENT'].join('\r\n'));
const OWN_ZONE =
  'BEGIN:VTIMEZONE TZID:Own BEGIN:DAYLIGHT DTSTART:19700329T020000 TZOFFSETFROM:+0100 TZOFFSETTO:+0200 RRULE:FREQ=YEARLY;BYMONTH=3;BYDAY=-1SU END:DAYLIGHT END:VTIMEZONE'.split(
    ' ',
  );
export const calendar = fc
  .tuple(oneOf('', 'X-WR-TIMEZONE:America/Los_Angeles', 'X-WR-CALNAME:A'), joined(vevent, '\r\n', 4))
  .map(([header, events]) => ['BEGIN:VCALENDAR', header, ...OWN_ZONE, events, 'END:VCALENDAR'].join('\r\n'));

const record = fc.record(
  {
    title: oneOf('Go', 'Rust', ''),
    date: humanDate,
    time: humanDate,
    'end time': humanDate,
    'time zone': oneOf(...ZONES),
    uid: oneOf('', 'a', 'b'),
    tags: oneOf('a; b', "['a']", '"a, b"'),
    url: oneOf('www.example.org', '/a'),
    capacity: oneOf('1,200', '0'),
    status: oneOf('', 'cancelled'),
    joinUntil: oneOf('start', '2031-01-01', 'never'),
  },
  { requiredKeys: ['title', 'date'] },
);
export const sheet = fc
  .tuple(fc.array(record, { minLength: 1, maxLength: 4 }), oneOf(',', ';', '\t'))
  .map(([records, separator]) => {
    const names = Object.keys(records[0]);
    const rows = [names, ...records.map((one) => names.map((name) => one[name] ?? ''))];
    return rows
      .map((cells) => cells.map((cell) => `"${cell.replaceAll('"', '""')}"`).join(separator))
      .join('\n');
  });

const KEYS =
  'title date description tags location capacity @type name startDate address keywords start dateTime timeZone summary recurrence kind'.split(
    ' ',
  );
const looseObject = fc.object({
  key: oneOf(...KEYS),
  maxDepth: 2,
  values: [
    humanDate,
    oneOf('Event', 'calendar#event', 'Go', ...ZONES),
    fc.nat(),
    fc.boolean(),
    fc.constant(null),
  ],
});
export const json = fc
  .tuple(
    fc.array(
      fc.oneof(
        record,
        looseObject,
        fc.tuple(record, looseObject).map(([a, b]) => ({ ...a, ...b })),
      ),
      { maxLength: 4 },
    ),
    fc.nat(2),
  )
  .map(
    ([items, shape]) =>
      [
        JSON.stringify(items),
        JSON.stringify({ items }, null, 1),
        items.map((item) => JSON.stringify(item)).join('\n'),
      ][shape],
  );
