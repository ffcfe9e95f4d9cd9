import { isObject } from 'class-validator';
import { redact } from '../../common/redact';
import { textProblem } from '../../common/text';
import { REQUIRED } from '../../http/validation/custom-rule';
import { type FieldProblem, InvalidFieldsException } from '../../http/validation/invalid-fields.exception';
import type { QuestionDto } from '../dto/signup.dto';

const MAX_ANSWER_LENGTH = 500;

/** By the name of the question. */
export type Answers = Record<string, string | boolean>;

export function serializeAnswers(answers: Answers): string | null {
  return Object.keys(answers).length > 0 ? JSON.stringify(answers) : null;
}

export function parseAnswers(stored: string | null): Answers {
  return JSON.parse(stored ?? '{}') as Answers;
}

/** Returns the answers to store, or throws a 400 that names each question whose answer is wrong. */
export function checkAnswers(questions: QuestionDto[], sent: unknown): Answers {
  const given = sent ?? {};
  if (!isObject(given)) throw InvalidFieldsException.of('answers', 'must be an object');
  const unchecked = new Map<string, unknown>(Object.entries(given));
  const answers: Answers = {};
  const problems: FieldProblem[] = [];
  for (const question of questions) {
    const answer = unchecked.get(question.name);
    unchecked.delete(question.name);
    const problem = isBlank(answer) ? question.required && REQUIRED : problemOf(answer, question);
    if (problem) problems.push([`Answers.${question.name}`, problem]);
    else if (!isBlank(answer)) answers[question.name] = answer as string | boolean;
  }
  for (const name of unchecked.keys()) {
    const advice =
      questions.length > 0 ? `use ${questions.map((one) => one.name).join(', ')}` : 'it has none';
    problems.push([`Answers.${redact(name)}`, `is not a question of this event; ${advice}`]);
  }
  if (problems.length > 0) throw new InvalidFieldsException(problems);
  return answers;
}

/** A form sends an empty string for a question that was skipped. */
function isBlank(answer: unknown): boolean {
  return answer === undefined || answer === null || (typeof answer === 'string' && answer.trim() === '');
}

function problemOf(answer: unknown, { type, options = [], required }: QuestionDto): string | undefined {
  switch (type) {
    case 'text':
      return textProblem(answer, { max: MAX_ANSWER_LENGTH });
    case 'choice':
      return options.some((option) => option === answer) ? undefined : `must be one of ${options.join(', ')}`;
    case 'consent':
      if (typeof answer !== 'boolean') return 'must be one of true, false';
      return required && !answer ? 'must be accepted in order to join' : undefined;
  }
}
