import { digest, type QuestionDto, type SaveSignupDto } from '../../index';
import type { Values } from '../http/forms';

const COLUMNS = ['name', 'label', 'type', 'options', 'required'] as const;
const QUESTION_FIELD = /^questions\.(\d\d?)\./;

/** One question, as the event form holds it. */
type QuestionRow = Record<(typeof COLUMNS)[number], string>;

export const NEW_ROW: QuestionRow = { name: '', label: '', type: 'text', options: '', required: '' };

export function rowsIn(values: Values): QuestionRow[] {
  const indexes = new Set(Object.keys(values).flatMap((field) => QUESTION_FIELD.exec(field)?.[1] ?? []));
  return [...indexes].map(
    (index) =>
      Object.fromEntries(
        COLUMNS.map((column) => [column, values[`questions.${index}.${column}`] ?? '']),
      ) as QuestionRow,
  );
}

/** Replaces the questions of a form, and numbers them from 0 as the API's messages do. */
export function withRows(values: Values, rows: QuestionRow[]): Values {
  const others = Object.entries(values).filter(([field]) => !QUESTION_FIELD.test(field));
  const fields = rows.flatMap((row, index) =>
    COLUMNS.map((column) => [`questions.${index}.${column}`, row[column]] as const),
  );
  return Object.fromEntries([...others, ...fields]);
}

export function withoutBlankRows(values: Values): Values {
  return withRows(
    values,
    rowsIn(values).filter(({ label, options }) => (label + options).trim() !== ''),
  );
}

export function toRow({ name, label, type, options, required }: QuestionDto): QuestionRow {
  return { name, label, type, options: options?.join('\n') ?? '', required: required ? 'on' : '' };
}

export function signupIn(values: Values): SaveSignupDto {
  const rows = rowsIn(values);
  const names = new Set(rows.map(({ name }) => name.toLowerCase()));
  const questions = rows.map(({ name, label, type, options, required }) => ({
    name: name || newName(label, names),
    label,
    type: type as QuestionDto['type'],
    ...(type === 'choice' && {
      options: options
        .split('\n')
        .map((option) => option.trim())
        .filter(Boolean),
    }),
    required: required !== '',
  }));
  return { note: values.note || null, questions };
}

/** The name heads the question's column in the sheet, so it is made from the label where that has Latin letters. */
function newName(label: string, taken: Set<string>): string {
  const words = label
    .normalize('NFD')
    .replace(/\p{M}/gu, '')
    .toLowerCase()
    .match(/[a-z][a-z\d]*/g);
  const base = words?.join('-').slice(0, 50) ?? `question-${digest(label).slice(0, 6).toLowerCase()}`;
  let name = base;
  for (let number = 2; taken.has(name); number++) name = `${base}-${number}`;
  taken.add(name);
  return name;
}
