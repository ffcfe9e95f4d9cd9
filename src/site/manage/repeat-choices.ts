import type { Option } from '../views/form';
import { counted } from './counted';

const WEEKDAYS = ['Sunday', 'Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday'];
const ORDINALS = ['first', 'second', 'third', 'fourth', 'last'];

const REPEAT_CHOICES: Option[] = [
  ['weekly', 'Every week'],
  ['fortnightly', 'Every two weeks'],
  ['nth', 'Monthly, such as the second Tuesday'],
  ['last', 'Monthly, such as the last Friday'],
  ['monthly', 'Monthly, on the same date'],
];

interface Repetition {
  rule: string;
  label: string;
}

/** What each choice means for a series that starts on this day. */
function repetitionsFrom(day: string): Map<string, Repetition> {
  const date = new Date(`${day}T00:00Z`);
  const weekday = WEEKDAYS[date.getUTCDay()];
  if (!weekday) return new Map();
  const code = weekday.slice(0, 2).toUpperCase();
  const nth = Math.ceil(date.getUTCDate() / 7);
  return new Map([
    ['weekly', { rule: `FREQ=WEEKLY;BYDAY=${code}`, label: `every ${weekday}` }],
    ['fortnightly', { rule: `FREQ=WEEKLY;INTERVAL=2;BYDAY=${code}`, label: `every other ${weekday}` }],
    ['last', { rule: `FREQ=MONTHLY;BYDAY=-1${code}`, label: `on the last ${weekday} of each month` }],
    // Few months have a fifth Tuesday, so whoever starts on one means the last.
    [
      'nth',
      {
        rule: `FREQ=MONTHLY;BYDAY=${nth === 5 ? -1 : nth}${code}`,
        label: `on the ${ORDINALS[nth - 1]} ${weekday} of each month`,
      },
    ],
    [
      'monthly',
      {
        rule: `FREQ=MONTHLY;BYMONTHDAY=${date.getUTCDate()}`,
        label: `on day ${date.getUTCDate()} of each month`,
      },
    ],
  ]);
}

/** A value that is not one of the choices is a rule from the API, and is kept. */
export function ruleOf(choice: string, day: string, until: string): string {
  const rule = repetitionsFrom(day).get(choice)?.rule ?? choice;
  // A rule can have only one end, so the day that was chosen replaces any other.
  return until ? `${rule.replace(/;(?:COUNT|UNTIL)=\w+/g, '')};UNTIL=${until.replaceAll('-', '')}` : rule;
}

/** The plain choices. A rule from the API that matches none of them is added, in words. */
export function repeatOptions(choice = '', day = ''): Option[] {
  if (!choice.includes('=')) return REPEAT_CHOICES;
  const { label } = choiceOf(choice, day);
  return [...REPEAT_CHOICES, [choice, label.charAt(0).toUpperCase() + label.slice(1)]];
}

/** The reverse of `ruleOf()`, with the rule in words. */
export function choiceOf(rule: string, day: string): { choice: string; until: string; label: string } {
  const [, endless = rule, ...until] = /^(.*);UNTIL=(\d{4})(\d\d)(\d\d)$/.exec(rule) ?? [];
  const [counting, count] = /;COUNT=(\d+)/.exec(rule) ?? [];
  if (counting) {
    const { label } = choiceOf(rule.replace(counting, ''), day);
    return { choice: rule, until: '', label: `${label}, ${counted(Number(count), 'time')}` };
  }
  // A rule may leave out a day that follows from the first date.
  const spellingsOf = ({ rule }: Repetition): string[] => [
    rule,
    rule.replace(/;(?:BYDAY=[A-Z]+|BYMONTHDAY=\d+)$/, ''),
  ];
  const [choice = endless, { label = `by the rule ${endless}` } = {}] =
    [...repetitionsFrom(day)].find(([, repetition]) => spellingsOf(repetition).includes(endless)) ?? [];
  return { choice, until: until.join('-'), label };
}
