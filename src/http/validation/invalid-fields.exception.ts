import { BadRequestException } from '@nestjs/common';
import type { ValidationError } from 'class-validator';
import { redact } from '../../common/redact';
import { capitalise } from '../../common/text';

export type FieldProblem = [field: string, message: string];

export class InvalidFieldsException extends BadRequestException {
  constructor(readonly problems: FieldProblem[]) {
    super({ error: 'invalid fields', fields: problems.map(([field, message]) => ({ [field]: message })) });
  }

  static of(bodyField: string, message: string): InvalidFieldsException {
    return new InvalidFieldsException([[capitalise(bodyField), message]]);
  }
}

/** One problem for each bad field. A nested one is named by its path, as `address.zip` or `rooms.0.name`. */
export function problemsOf(errors: ValidationError[], parent = ''): FieldProblem[] {
  return errors.flatMap(({ property, constraints = {}, children = [] }): FieldProblem[] => {
    const path = parent + redact(String(property));
    if (constraints.whitelistValidation) return [[path, 'is not a known field']];
    // Decorators register from the bottom up, so the last message belongs to the topmost decorator.
    const { isDefined, nestedValidation, ...others } = constraints;
    const message = isDefined ?? Object.values(others).at(-1) ?? nestedValidation;
    return message === undefined ? problemsOf(children, `${path}.`) : [[path, redact(message)]];
  });
}
