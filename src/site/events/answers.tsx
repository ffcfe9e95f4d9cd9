import type { VNode } from 'preact';
import type { Answers, QuestionDto } from '../../index';
import type { Problems, Values } from '../http/forms';
import { useVisit } from '../http/visit';
import type { Say } from '../site';
import { Checkbox, Input, type Option, Select } from '../views/form';

/** The API names a refused answer in the same way. */
const fieldOf = ({ name }: QuestionDto): string => `answers.${name}`;

export function QuestionFields({ questions }: { questions: QuestionDto[] }): VNode {
  const { say } = useVisit();
  const fields = questions.map((question) => {
    const { label, type, options = [], required } = question;
    const field = { name: fieldOf(question), label, required, isOptional: !required };
    if (type === 'consent') return <Checkbox {...field} />;
    if (type === 'text') return <Input {...field} />;
    return (
      <Select
        {...field}
        options={[['', say.choose()], ...options.map((option): Option => [option, option])]}
      />
    );
  });
  return <>{fields}</>;
}

export function answersIn(form: Values, questions: QuestionDto[]): Answers {
  const answers = questions.map((question): [string, string | boolean] => {
    const value = form[fieldOf(question)] ?? '';
    return [question.name, question.type === 'consent' ? value !== '' : value];
  });
  return Object.fromEntries(answers);
}

export function answerValues(answers: Answers = {}): Values {
  return Object.fromEntries(
    Object.entries(answers).map(([name, answer]) => [
      `answers.${name}`,
      answer === false ? '' : String(answer),
    ]),
  );
}

/** The answers that were given, each with the label of its question. */
export function labelledAnswers(
  answers: Answers = {},
  questions: QuestionDto[],
  say: Say,
): [label: string, answer: string][] {
  const labels = new Map(questions.map(({ name, label }) => [name, label]));
  return Object.entries(answers).map(([name, answer]) => [
    labels.get(name) ?? name,
    typeof answer === 'string' ? answer : answer ? say.yes() : say.no(),
  ]);
}

/** Replaces the API's English messages about answers with the catalogue's. */
export function answerProblems(problems: Problems, questions: QuestionDto[], say: Say): Problems {
  const advice = { text: say.badText(), choice: say.badChoice(), consent: say.badConsent() };
  const refused = questions.filter((question) => problems[fieldOf(question)]);
  return {
    ...problems,
    ...Object.fromEntries(refused.map((question) => [fieldOf(question), advice[question.type]])),
  };
}
