import { applyDecorators, Injectable } from '@nestjs/common';
import { ConfigService } from '@nestjs/config';
import { ApiProperty } from '@nestjs/swagger';
import {
  Validate,
  type ValidationArguments,
  ValidatorConstraint,
  type ValidatorConstraintInterface,
} from 'class-validator';
import { textProblem } from '../../common/text';
import { valueOfSetting } from '../api-docs';
import { REQUIRED } from './custom-rule';

/** A number, or the name of the setting that holds it. */
type Limit = number | Uppercase<string>;

interface TextOptions {
  min?: Limit;
  max: Limit;
  singleLine?: boolean;
  lengthMessage?: (max: number) => string;
}

@Injectable()
@ValidatorConstraint({ name: 'isText' })
export class IsTextConstraint implements ValidatorConstraintInterface {
  constructor(private readonly config: ConfigService) {}

  validate(_value: unknown, args: ValidationArguments): boolean {
    return this.defaultMessage(args) === '';
  }

  defaultMessage({ value, constraints }: ValidationArguments): string {
    if (value === undefined || value === null) return REQUIRED;
    const { min = 0, max, singleLine, lengthMessage } = constraints[0] as TextOptions;
    const most = this.numberOf(max);
    return (
      textProblem(value, {
        min: this.numberOf(min),
        max: most,
        singleLine,
        lengthMessage: lengthMessage?.(most),
      }) ?? ''
    );
  }

  private numberOf(limit: Limit): number {
    return typeof limit === 'number' ? limit : this.config.getOrThrow<number>(limit);
  }
}

/**
 * `@IsString() @Length()` for text that is stored. It counts code points as the databases do, whereas
 * `@Length()` leaves variation selectors out. It also refuses characters that a database cannot store.
 */
export function IsText(options: TextOptions): PropertyDecorator {
  const documented = (limit?: Limit): number | undefined =>
    typeof limit === 'string' ? valueOfSetting(limit) : limit;
  return applyDecorators(
    Validate(IsTextConstraint, [options]),
    ApiProperty({ type: String, minLength: documented(options.min), maxLength: documented(options.max) }),
  );
}
