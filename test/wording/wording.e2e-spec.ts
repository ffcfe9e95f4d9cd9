import { describeTime } from '../../src/events/formats/describe-time';
import { defineWording } from '../../src/wording/catalogue';
import { Wording } from '../../src/wording/wording';
import { readWordingFile } from '../../src/wording/wording-file';
import { SAVED_AS } from '../support/saved-as';
import { Site } from '../support/site';

const TALKS = defineWording('talks', {
  accepted: 'Your talk {title} is accepted.',
  thanks: 'Thank you',
  votes: { one: 'One vote for {title}', other: '{count} votes for {title}' },
});
const EVENING = { date: '2031-01-14T18:30', endDate: '2031-01-14T21:00', timeZone: 'Europe/Vienna' };

const read = (content) => readWordingFile(new Site().write('wording.json', content));

it('speaks British English by default, and leaves braces in a value alone', () => {
  const words = new Wording().of(TALKS);
  expect(words.accepted({ title: '{title} $& C++' })).toBe('Your talk {title} $& C++ is accepted.');
  expect([1, 1200].map((count) => words.votes({ count, title: 'Go' }))).toEqual([
    'One vote for Go',
    '1,200 votes for Go',
  ]);
  expect(describeTime(EVENING)).toMatch(/^Tuesday,? 14 January 2031, 18:30 to 21:00 \(Europe\/Vienna\)$/);
});

it("takes a group's words from WORDING_FILE, and plurals and dates from LOCALE", async () => {
  const site = await Site.create({ LOCALE: 'pl_PL.UTF-8' });
  const votes = { one: '{count} głos', few: '{count} głosy', other: '{count} głosów' };
  const WORDING_FILE = site.write(
    'pl.json',
    JSON.stringify({ talks: { votes }, 'time.range': '{from}–{until}' }),
  );
  const wording = (await site.start({ WORDING_FILE })).app.get(Wording);

  const words = wording.of(TALKS);
  expect(wording.locale).toBe('pl-PL');
  expect([1, 22, 5].map((count) => words.votes({ count, title: '' }))).toEqual([
    '1 głos',
    '22 głosy',
    '5 głosów',
  ]);
  expect(words.thanks()).toBe('Thank you');
  expect(describeTime(EVENING, wording)).toBe('wtorek, 14 stycznia 2031, 18:30–21:00 (Europe/Vienna)');
});

it.each(SAVED_AS)('reads a file saved as %s', (_name, save) => {
  expect(read(save('{\n  // German\n  "talks.thanks": "Schöne Grüße",\n}\n'))).toEqual(
    new Map([['talks.thanks', 'Schöne Grüße']]),
  );
});

it.each([
  ['{ "talks.thank": "x" }', 'talks.thank is not the name of a sentence'],
  ['{ "talks.accepted": "{titel}" }', 'unknown placeholder {titel}; it may have {title}'],
  ['{ "talks.thanks": "{title}" }', 'unknown placeholder {title}; it may have none'],
  ['{ "talks.accepted": "{{title}}" }', 'has a { or } that is not part of a placeholder'],
  ['{ "talks.thanks": "a\\u0000" }', 'has a control character'],
  ['{ "talks.votes": "x" }', 'set talks.votes.one and talks.votes.other'],
  ['{ "talks.thanks": "a", "talks": { "thanks": "b" } }', 'talks.thanks is set twice'],
  ['{\n"talks.thanks": "a\n}', 'is not valid JSON at line 2'],
])('refuses %s', (content, message) => {
  expect(() => read(content)).toThrow(message);
});

it('does not start with a bad file, a missing file or an unknown language', async () => {
  const site = await Site.create();
  const WORDING_FILE = site.write('bad.json', '{ "no.such": "x", "time.range": "{to}" }');
  await expect(site.start({ WORDING_FILE })).rejects.toThrow(/no\.such is not.*\n.*time\.range has.*\{to\}/);
  await expect(site.start({ WORDING_FILE: site.path('none.json') })).rejects.toThrow('there is no such file');
  for (const LOCALE of ['German', 'xx', 'de DE'])
    await expect(site.settings({ LOCALE })).rejects.toThrow(/LOCALE .* must be a language tag/);
});

it('prints the catalogue as a file that it takes back', async () => {
  const site = new Site();
  const WORDING_FILE = site.write('de.json', '{ "time.range": "{from} bis {until}" }');
  const { status, stdout, stderr } = await site.run(['wording'], { WORDING_FILE });

  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  const printed = JSON.parse(stdout);
  expect(printed).toMatchObject({ 'time.range': '{from} bis {until}', 'time.inZone': '{time} ({zone})' });
  expect(Object.fromEntries(read(stdout))).toEqual(printed);
});
