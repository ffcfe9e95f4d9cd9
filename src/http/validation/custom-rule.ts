import { ValidateBy, type ValidationArguments, type ValidationOptions } from 'class-validator';
import { present } from '../../common/collections';

/**
 * Says what is wrong with a value, or returns undefined if it is valid. The DTO's other fields may themselves be
 * invalid.
 */
type Problem = (value: unknown, dto: Record<string, unknown>) => string | undefined;

export const REQUIRED = 'is required';

/** Makes a named decorator whose verdict and message come from one function. */
export function customRule(name: string, problem: Problem): PropertyDecorator {
  const messageFor = (args?: ValidationArguments): string | undefined => {
    const { value, object } = present(args) as { value: unknown; object: Record<string, unknown> };
    return value === undefined || value === null ? REQUIRED : problem(value, object);
  };
  return ValidateBy({
    name,
    validator: {
      validate: (_value, args) => messageFor(args) === undefined,
      defaultMessage: (args) => messageFor(args) ?? '',
    },
  });
}

// Messages for class-validator's own decorators, worded like this API's other messages.

export const ONE_OF: ValidationOptions = { message: 'must be one of $constraint1' };
export const TRUE_OR_FALSE: ValidationOptions = { message: 'must be one of true, false' };
