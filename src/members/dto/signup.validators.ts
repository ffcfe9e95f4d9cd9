import { isObject } from 'class-validator';
import { textProblem } from '../../common/text';
import { customRule } from '../../http/validation/custom-rule';

export const MAX_QUESTIONS = 10;
export const MAX_OPTIONS = 50;
const MAX_OPTION_LENGTH = 200;

const hasRepeats = (values: unknown[]): boolean => new Set(values).size < values.length;

export function AreQuestions(): PropertyDecorator {
  return customRule('areQuestions', (questions) => {
    if (!Array.isArray(questions) || !questions.every(isObject<{ name?: unknown }>))
      return 'must be an array of objects';
    if (questions.length > MAX_QUESTIONS) return `must be at most ${MAX_QUESTIONS} questions`;
    const names = questions.flatMap(({ name }) => (typeof name === 'string' ? name.toLowerCase() : []));
    return hasRepeats(names) ? 'must each have a different name' : undefined;
  });
}

export function AreOptions(): PropertyDecorator {
  return customRule('areOptions', (options, { type }) => {
    if (type !== 'choice') return 'is only for a question of type choice';
    if (!Array.isArray(options) || options.length < 1 || options.length > MAX_OPTIONS)
      return `must be an array of 1 to ${MAX_OPTIONS} strings`;
    const problem = options
      .map((option) => textProblem(option, { min: 1, max: MAX_OPTION_LENGTH, singleLine: true }))
      .find(Boolean);
    if (problem) return `each option ${problem}`;
    return hasRepeats(options) ? 'must each be different' : undefined;
  });
}
