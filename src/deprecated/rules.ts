import { Injectable } from '@nestjs/common';
import { Validate, type ValidationArguments, ValidatorConstraint } from 'class-validator';
import { Settings } from '../config/settings';
import { REQUIRED } from '../http/validation/custom-rule';

export { textProblem } from '../common/text';
export { TransformText as Tidy } from '../http/validation/transforms';

declare module '../config/settings' {
  interface Settings {
    /** @deprecated Inject `ConfigService`. */
    readonly TITLE_MIN_LENGTH: number;
    /** @deprecated Inject `ConfigService`. */
    readonly DESCRIPTION_MAX_LENGTH: number;
  }
}

export interface RuleContext {
  fields: Record<string, unknown>;
  isPartial: boolean;
  settings: Settings;
}

export type Check = (value: unknown, context: RuleContext) => string | undefined;

@Injectable()
@ValidatorConstraint({ name: 'rule' })
export class RuleConstraint {
  constructor(private readonly settings: Settings) {}

  validate(_value: unknown, args: ValidationArguments): boolean {
    return this.defaultMessage(args) === '';
  }

  defaultMessage({ value, object, constraints }: ValidationArguments): string {
    if (value === undefined || value === null) return REQUIRED;
    const context = { fields: { ...object }, isPartial: 'isPartial' in object.constructor };
    return (constraints[0] as { check: Check }).check(value, { ...context, settings: this.settings }) ?? '';
  }
}

/** @deprecated Use class-validator's decorators, or name a rule of your own with `customRule()`. */
export function Rule(check: Check): PropertyDecorator {
  return Validate(RuleConstraint, [{ check }]);
}

/** @deprecated Use `@IsIntBetween()`. */
export function integerBetween(min: number, max: number): Check {
  return (value) =>
    Number.isInteger(value) && Number(value) >= min && Number(value) <= max
      ? undefined
      : `must be an integer from ${min} to ${max}`;
}

/** @deprecated Use `@IsIn()`. */
export function oneOf(choices: readonly string[]): Check {
  return (value) => (choices.includes(value as string) ? undefined : `must be one of ${choices.join(', ')}`);
}
